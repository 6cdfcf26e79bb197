import { Prediction, type SyncClient } from "@fairtick/client";
import { Grab } from "./generated/grab.js";
import { Move } from "./generated/move.js";
import { Zap } from "./generated/zap.js";
import { distance, FIELD, type Gem, type Point } from "./world.js";

const PIXELS_PER_TICK = 7;
// Shorter steps would be rounded out of their direction, and a fast screen would send hundreds a second.
const SHORTEST_STEP = 3;
// After a stalled frame the runner does not leap, which the server would refuse.
const LONGEST_STEP = 21;
const GRAB_AGAIN_MS = 100;
// A little over the server's second, so that jitter brings no zap in early.
const RELOAD_MS = 1200;

const clamp = (value: number, size: number) => Math.max(FIELD.radius, Math.min(size - FIELD.radius, value));

/** What the server's Runner.move does with a step. */
const step = (at: Point, by: Point): Point => ({
  x: clamp(at.x + by.x, FIELD.width),
  y: clamp(at.y + by.y, FIELD.height),
});

/** This page's runner: what it sends, and where it will be once the server has all of that. */
export class OwnRunner {
  readonly #client: SyncClient;
  readonly #prediction: Prediction<Point, Point>;
  /** How far it may go by now. */
  #budget = 0;
  #ranAt = 0;
  #grabbed = { id: 0, at: 0 };
  #reloadedAt = 0;

  constructor(client: SyncClient, start: Point) {
    this.#client = client;
    this.#prediction = new Prediction(start, step);
  }

  get position(): Point {
    return this.#prediction.state;
  }

  correct({ x, y }: Point): void {
    this.#prediction.correct(this.#client, { x, y });
  }

  /** Takes this frame's step, at the speed that the server allows. */
  run(direction: Point, now: number): void {
    const standing = direction.x === 0 && direction.y === 0;
    const earned = ((now - this.#ranAt) * PIXELS_PER_TICK) / this.#client.tickMs;
    this.#budget = Math.min(this.#budget + earned, standing ? SHORTEST_STEP : LONGEST_STEP);
    this.#ranAt = now;
    if (!standing && this.#budget >= SHORTEST_STEP) {
      const by = { x: Math.round(direction.x * this.#budget), y: Math.round(direction.y * this.#budget) };
      this.#budget -= Math.hypot(by.x, by.y);
      const message = Move.of(by.x, by.y);
      this.#prediction.send(this.#client, message, by);
    }
  }

  /** The grab follows the steps that led to the gem, so the server too finds it within reach. */
  grab(gem: Gem, now: number): void {
    const isNew = gem.id !== this.#grabbed.id || now - this.#grabbed.at >= GRAB_AGAIN_MS;
    if (isNew && distance(gem, this.position) <= FIELD.reach) {
      this.#grabbed = { id: gem.id, at: now };
      this.#client.send(Grab.of(gem.id));
    }
  }

  /** Returns false while it reloads. */
  zap(at: Point, seenTick: number, now: number): boolean {
    if (now < this.#reloadedAt) {
      return false;
    }
    this.#reloadedAt = now + RELOAD_MS;
    return this.#client.send(Zap.of(at.x, at.y, seenTick));
  }
}
