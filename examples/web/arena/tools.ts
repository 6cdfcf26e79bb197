import { element } from "./screens.js";

type Tool = "prediction" | "interpolation" | "rewind" | "equalising";

/** The slider and the switches. A reload keeps them. */
export class Tools {
  readonly #latency = element<HTMLInputElement>("#latency");

  constructor() {
    for (const input of document.querySelectorAll<HTMLInputElement>("#tools input")) {
      const key = `fairtick-arena-${input.id}`;
      const property = input === this.#latency ? "valueAsNumber" : "checked";
      Object.assign(input, { [property]: JSON.parse(sessionStorage.getItem(key) ?? `${input[property]}`) });
      input.oninput = () => {
        sessionStorage.setItem(key, `${input[property]}`);
        this.#showLatency();
      };
    }
    this.#showLatency();
  }

  get addedMs(): number {
    return this.#latency.valueAsNumber;
  }

  uses(tool: Tool): boolean {
    return element<HTMLInputElement>(`#${tool}`).checked;
  }

  #showLatency(): void {
    element("#added").textContent = `${this.addedMs} ms`;
  }
}
