import { distance, FIELD, type Point } from "./world.js";

const KEYS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
  KeyA: { x: -1, y: 0 },
  KeyD: { x: 1, y: 0 },
  KeyW: { x: 0, y: -1 },
  KeyS: { x: 0, y: 1 },
};

/** Where the keys or the pointer want the runner to go. */
export class Controls {
  readonly #held = new Set<string>();
  #pointer: Point | undefined;

  /** A press on the field begins a drag, unless `takePress` has a use for it. */
  constructor(canvas: HTMLCanvasElement, takePress: (at: Point) => boolean, signal: AbortSignal) {
    const onKey = (event: KeyboardEvent) => {
      if (event.code in KEYS && document.body.dataset.role === "player") {
        event.preventDefault();
        this.#held.add(event.code);
      }
    };
    const placeOf = (event: PointerEvent): Point => {
      const box = canvas.getBoundingClientRect();
      const scale = FIELD.width / box.width;
      return { x: (event.clientX - box.x) * scale, y: (event.clientY - box.y) * scale };
    };
    const onPress = (event: PointerEvent) => {
      this.#pointer = takePress(placeOf(event)) ? undefined : placeOf(event);
    };
    const onDrag = (event: PointerEvent) => {
      this.#pointer = this.#pointer && event.buttons ? placeOf(event) : undefined;
    };
    addEventListener("keydown", onKey, { signal });
    addEventListener("keyup", (event) => this.#held.delete(event.code), { signal });
    addEventListener("blur", () => this.#held.clear(), { signal });
    canvas.addEventListener("pointerdown", onPress, { signal });
    for (const type of ["pointermove", "pointerup", "pointercancel"] as const) {
      addEventListener(type, onDrag, { signal });
    }
  }

  /** A vector of length 1, or 0 to stand. */
  direction(from: Point): Point {
    const sum = [...this.#held].reduce((total, code) => ({ x: total.x + KEYS[code].x, y: total.y + KEYS[code].y }), {
      x: 0,
      y: 0,
    });
    const pointer = this.#pointer;
    const way =
      pointer && distance(pointer, from) > FIELD.radius ? { x: pointer.x - from.x, y: pointer.y - from.y } : sum;
    const length = Math.hypot(way.x, way.y) || 1;
    return { x: way.x / length, y: way.y / length };
  }
}
