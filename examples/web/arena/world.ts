import type { ArenaState } from "./generated/arena-state.js";

export const FIELD = { width: 960, height: 600, radius: 16, reach: 34 };
export const CHAT_LINES = ["", "Hello!", "Mine!", "Nice one", "Catch me"];

// Drawing this far behind the newest state leaves two to blend between, even when one is late.
const DELAY_TICKS = 2;
const KEPT_STATES = 16;

export interface Point {
  x: number;
  y: number;
}

export interface Runner extends Point {
  userId: bigint;
  score: number;
  saying: number;
  away: boolean;
}

export interface Gem extends Point {
  id: number;
  value: number;
}

export interface Snapshot {
  tick: number;
  ticksLeft: number;
  paused: boolean;
  runners: Runner[];
  gems: Gem[];
}

export const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

function vector<T>(length: number, at: (index: number) => T | null): T[] {
  return Array.from({ length }, (_, index) => at(index)).filter((item) => item !== null);
}

/** The latest states from the server, and the smooth motion between them. */
export class World {
  #states: Snapshot[] = [];
  #shownTick = 0;
  #shownAt = 0;

  constructor(readonly tickMs: number) {}

  get latest(): Snapshot | undefined {
    return this.#states.at(-1);
  }

  add(state: ArenaState): Snapshot {
    const snapshot = {
      tick: state.tick(),
      ticksLeft: state.ticksLeft(),
      paused: state.paused(),
      runners: vector(state.runnersLength(), (i) => state.runners(i)).map((view) => ({
        userId: view.userId(),
        x: view.x(),
        y: view.y(),
        score: view.score(),
        saying: view.saying(),
        away: view.away(),
      })),
      gems: vector(state.gemsLength(), (i) => state.gems(i)).map((view) => ({
        id: view.id(),
        x: view.x(),
        y: view.y(),
        value: view.value(),
      })),
    };
    this.#states = [...this.#states.slice(-KEPT_STATES), snapshot];
    return snapshot;
  }

  /** The world as it should be drawn at this time. */
  view(nowMs: number): Snapshot | undefined {
    const latest = this.latest;
    if (!latest) {
      return undefined;
    }
    // The picture keeps its own clock, which is nudged rather than set, so that jitter does not show.
    const free = this.#shownTick + (nowMs - this.#shownAt) / this.tickMs;
    const behind = latest.tick - DELAY_TICKS - free;
    this.#shownTick = Math.min(latest.tick, free + (Math.abs(behind) > KEPT_STATES / 2 ? behind : behind / 20));
    this.#shownAt = nowMs;
    const index = this.#states.findIndex((state) => state.tick >= this.#shownTick);
    const to = this.#states[index];
    const from = this.#states[index - 1] ?? to;
    const share = from === to ? 1 : (this.#shownTick - from.tick) / (to.tick - from.tick);
    const runners = to.runners.map((runner) => {
      const before = from.runners.find((other) => other.userId === runner.userId) ?? runner;
      return { ...runner, x: before.x + (runner.x - before.x) * share, y: before.y + (runner.y - before.y) * share };
    });
    return { ...to, runners };
  }
}
