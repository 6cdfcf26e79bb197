// A tab whose timers have stopped must not gather messages for ever.
const MOST_WAITING = 10_000;

/** One direction of a link: what goes in comes out later, and in order. */
class DelayLine {
  readonly #waiting: { dueAt: number; deliver: () => void }[] = [];

  get isFull(): boolean {
    return this.#waiting.length >= MOST_WAITING;
  }

  add(delayMs: number, deliver: () => void): void {
    if (this.#waiting.push({ dueAt: performance.now() + delayMs, deliver }) === 1) {
      this.#drain();
    }
  }

  #drain(): void {
    while (this.#waiting.length > 0 && this.#waiting[0].dueAt <= performance.now()) {
      this.#waiting.shift()?.deliver();
    }
    if (this.#waiting.length > 0) {
      setTimeout(() => this.#drain(), Math.ceil(this.#waiting[0].dueAt - performance.now()));
    }
  }
}

/** As much of a WebSocket as the client uses, with a longer round trip. The server cannot tell it from distance. */
export function openSlowSocket(url: string, addedMs: () => number): WebSocket {
  const real = new WebSocket(url);
  const up = new DelayLine();
  const down = new DelayLine();
  const pass = (line: DelayLine, deliver: () => void) =>
    line.isFull ? real.close() : line.add(addedMs() / 2, deliver);
  const slow = {
    OPEN: real.OPEN,
    get readyState() {
      return real.readyState;
    },
    send: (data: BufferSource) => pass(up, () => real.readyState === real.OPEN && real.send(data)),
    close: () => real.close(),
  } as WebSocket;
  real.binaryType = "arraybuffer";
  real.onopen = (event) => slow.onopen?.(event);
  real.onmessage = (event) => pass(down, () => slow.onmessage?.(event));
  real.onerror = (event) => down.add(addedMs() / 2, () => slow.onerror?.(event));
  real.onclose = (event) => down.add(addedMs() / 2, () => slow.onclose?.(event));
  return slow;
}
