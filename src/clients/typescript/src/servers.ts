const ADDRESS = /^([\w.-]{1,253}|\[[\da-f:.]{2,45}\]):[1-9]\d{0,4}$/i;

/** The servers' URLs, which a client tries in turn. */
export class Servers {
  readonly #listed: readonly string[];
  #known: readonly string[];
  #current = 0;
  #failedInRound = 0;

  constructor(urls: readonly string[]) {
    this.#listed = urls;
    this.#known = urls;
  }

  get current(): string {
    return this.#known[this.#current];
  }

  get hasOthers(): boolean {
    return this.#known.length > 1;
  }

  noteSuccess(): void {
    this.#failedInRound = 0;
  }

  /** Moves on, and returns whether the next server is yet to be tried in this round. */
  noteFailure(): boolean {
    this.#current = (this.#current + 1) % this.#known.length;
    this.#failedInRound = (this.#failedInRound + 1) % this.#known.length;
    return this.#failedInRound > 0;
  }

  /** Makes this HOST:PORT the next, with the scheme and path of the current URL. Returns false if it is no address. */
  follow(address: string): boolean {
    if (!ADDRESS.test(address) || Number(address.slice(address.lastIndexOf(":") + 1)) > 65_535) {
      return false;
    }
    const moved = this.current.replace(/\/\/[^/?#]*/, `//${address}`);
    this.#known = [...new Set([...this.#listed, moved])];
    this.#current = this.#known.indexOf(moved);
    this.#failedInRound = 0;
    return true;
  }
}
