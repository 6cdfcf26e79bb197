const MOST_SAMPLES = 256;
// The picture's clock moves by this share of each arrival's error, so that jitter does not show.
const NUDGE = 0.05;
// A larger error is a new route or a stall, and sets the clock.
const JUMP_MS = 250;
const CATCHING_UP_MS = 1000;

/** The state that lies a share of the way, from 0 to 1, between two others. It must not change either. */
export type Blend<S> = (earlier: S, later: S, share: number) => S;

/**
 * Shows the others a little in the past, between two states from the server, so that they move smoothly however the
 * states arrive. Times are those of `performance.now()`.
 */
export class Interpolation<S> {
  readonly #tickMs: number;
  readonly #delayMs: number;
  readonly #blend: Blend<S>;
  readonly #samples: { tick: number; state: S }[] = [];
  /** When the state of tick 0 would have arrived. */
  #originMs = 0;
  /** For a while after a stall, what was held up brings the clock straight back, as far as where it was before. */
  #stalledAtMs = 0;
  #calmOriginMs = 0;
  #shownTick = Number.NaN;

  /**
   * @param tickMs the length of a tick: the client's `tickMs`, once the match has started
   * @param delayMs how far behind the newest state to draw: two ticks or more, and the game type's `drawDelay`
   */
  constructor(tickMs: number, delayMs: number, blend: Blend<S>) {
    if (!(tickMs >= 1 && tickMs <= 1000 && delayMs >= 0 && delayMs <= 10_000)) {
      throw new RangeError(`A tick takes 1 to 1,000 ms and a delay 0 to 10,000, not ${tickMs} and ${delayMs}`);
    }
    this.#tickMs = tickMs;
    this.#delayMs = delayMs;
    this.#blend = blend;
  }

  /** The moment of the last `sample`, to send with a shot for the server's `History`. NaN before the first. */
  get shownTick(): number {
    return this.#shownTick;
  }

  /**
   * Takes a state as it arrives, with the server's `getTickCounter`. One that is no newer is passed over, unless its tick is so
   * long past that it must be of another match.
   */
  add(tick: number, state: S, nowMs: number): void {
    const arrivedMs = nowMs - tick * this.#tickMs;
    const errorMs = arrivedMs - this.#originMs;
    const newest = this.#samples.at(-1);
    const isCatchingUp = nowMs - this.#stalledAtMs < CATCHING_UP_MS;
    if (!newest || (tick < newest.tick && errorMs > JUMP_MS)) {
      this.#samples.length = 0;
      this.#shownTick = Number.NaN;
      this.#originMs = arrivedMs;
      this.#stalledAtMs = nowMs - CATCHING_UP_MS;
    } else if (tick <= newest.tick) {
      return;
    } else {
      if (errorMs > Math.max(this.#delayMs, this.#tickMs)) {
        this.#calmOriginMs = isCatchingUp ? this.#calmOriginMs : this.#originMs;
        this.#stalledAtMs = nowMs;
      }
      this.#originMs += Math.abs(errorMs) > JUMP_MS ? errorMs : errorMs * NUDGE;
      this.#originMs = isCatchingUp
        ? Math.min(this.#originMs, Math.max(this.#calmOriginMs, arrivedMs))
        : this.#originMs;
    }
    if (this.#samples.push({ tick, state }) > MOST_SAMPLES) {
      this.#samples.shift();
    }
  }

  /** The state to draw now. Within a match it never goes back, and stands still when states run out. Undefined before the first. */
  sample(nowMs: number): S | undefined {
    const samples = this.#samples;
    if (samples.length === 0) {
      return undefined;
    }
    const due = (nowMs - this.#originMs - this.#delayMs) / this.#tickMs;
    const least = Number.isNaN(this.#shownTick) ? samples[0].tick : Math.max(this.#shownTick, samples[0].tick);
    this.#shownTick = Math.min(Math.max(due, least), samples[samples.length - 1].tick);
    while (samples.length > 1 && samples[1].tick <= this.#shownTick) {
      samples.shift();
    }
    const [earlier, later] = samples;
    return later
      ? this.#blend(earlier.state, later.state, (this.#shownTick - earlier.tick) / (later.tick - earlier.tick))
      : earlier.state;
  }
}
