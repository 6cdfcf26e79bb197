// A hidden tab's timers fire once a second. A longer gap means that the client was busy or suspended.
const LONGEST_STEP_MS = 1000;

/** A deadline in the time during which the client was awake, so that its own stalls are not blamed on the link. */
export class Watchdog {
  #lookedAt = performance.now();
  #awakeMs = 0;
  #deadline = 0;
  #overdue = false;

  awakeMs(): number {
    const now = performance.now();
    this.#awakeMs += Math.min(now - this.#lookedAt, LONGEST_STEP_MS);
    this.#lookedAt = now;
    return this.#awakeMs;
  }

  allow(ms: number): void {
    this.#deadline = this.awakeMs() + ms;
    this.#overdue = false;
  }

  /** Call from a timer. It takes two looks, since what arrived during a stall is only read after the first. */
  hasExpired(): boolean {
    const before = this.#overdue;
    this.#overdue = this.awakeMs() > this.#deadline;
    return before && this.#overdue;
  }
}
