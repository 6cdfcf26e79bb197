import type { ArenaState } from "./generated/arena-state.js";

export const FIELD = { width: 960, height: 600, radius: 16, reach: 34, zapRadius: 22 };
export const CHAT_LINES = ["", "Hello!", "Mine!", "Nice one", "Catch me"];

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

export function snapshotOf(state: ArenaState): Snapshot {
  return {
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
}

/** Only the runners move between two states. */
export function blend(earlier: Snapshot, later: Snapshot, share: number): Snapshot {
  const runners = later.runners.map((runner) => {
    const before = earlier.runners.find((other) => other.userId === runner.userId) ?? runner;
    return { ...runner, x: before.x + (runner.x - before.x) * share, y: before.y + (runner.y - before.y) * share };
  });
  return { ...later, runners };
}
