import { Chat, encode, type MatchSuccess, Opcode, SyncClient } from "../src/index.js";
import { Cast } from "./cast.js";
import { Controls } from "./controls.js";
import { ArenaState } from "./generated/arena-state.js";
import { Grab } from "./generated/grab.js";
import { Steer } from "./generated/steer.js";
import type { Painter } from "./painter.js";
import { element, showField, showNumbers, showResult, showWaiting } from "./screens.js";
import { distance, FIELD, type Snapshot, World } from "./world.js";

const STEER = 13;
const GRAB = 14;
const ARENA_STATE = 15;

/** What the backend gives a page to join a match with. */
export interface Pass {
  port: number;
  matchId: string;
  userId: string;
  token: string;
}

/** One match as this page plays or watches it. */
export class Match {
  readonly #canvas = element<HTMLCanvasElement>("canvas");
  readonly #controls = new Controls(this.#canvas);
  readonly #client: SyncClient;
  readonly #absences = new Map<bigint, string>();
  #begun: { start: MatchSuccess; cast: Cast; world: World } | undefined;
  #steering = "";
  #paused = false;

  constructor(pass: Pass, painter: Painter) {
    const userId = BigInt(pass.userId);
    this.#client = new SyncClient({
      ...pass,
      userId,
      url: `ws://${location.hostname}:${pass.port}`,
      giveUpAfterMs: 10_000,
    })
      .on("connection", (event) => {
        this.#steering = "";
        if (event === "lost") {
          showWaiting("Reconnecting", "The game waits for you.");
        }
      })
      .on("matchSuccess", (start) => {
        this.#begun = { start, cast: new Cast(start, userId), world: new World(start.tickRate()) };
      })
      .on("opponentPaused", (away) => this.#noteAbsence(away.userId(), "has paused", away.timeRemaining()))
      .on("opponentConnectionStatus", (away) =>
        this.#noteAbsence(away.userId(), "lost the connection", away.timeRemaining()),
      )
      .on("message", ({ opcode, bytes }) => {
        if (opcode === ARENA_STATE && this.#begun) {
          this.#onState(
            this.#begun.world.add(ArenaState.getRootAsArenaState(bytes)),
            this.#begun.cast,
            this.#begun.world.tickMs,
          );
        }
      });
    addEventListener("keydown", (event) => this.#onKey(event));
    element("#resume").onclick = () => this.#setPaused(false);
    const frame = (now: number) => {
      const view = this.#begun?.world.view(now);
      if (view && this.#begun) {
        painter.paint(view, this.#begun.cast, now);
      }
      requestAnimationFrame(frame);
    };
    requestAnimationFrame(frame);
  }

  /** Shows the result, and returns false if the match was over before this page saw any of it. */
  async finish(): Promise<boolean> {
    const over = await this.#client.over;
    if (this.#begun) {
      await showResult(this.#begun.start, over, this.#begun.cast);
    }
    return this.#begun !== undefined;
  }

  #onState(state: Snapshot, cast: Cast, tickMs: number): void {
    showNumbers(state, cast, tickMs, this.#client.roundTripMs);
    const absence = state.runners.filter((runner) => runner.away).map((runner) => this.#absences.get(runner.userId));
    if (this.#paused) {
      showWaiting("You have paused", "The others are waiting, and your allowance is running.", true);
    } else if (state.paused) {
      showWaiting(absence.find((text) => text) ?? "Paused", "Nothing moves until everyone is back.");
    } else {
      showField();
    }
    const self = state.runners.find((runner) => runner.userId === cast.you);
    if (!self || state.paused) {
      return;
    }
    const { x, y } = this.#controls.direction(self);
    if (`${x} ${y}` !== this.#steering) {
      this.#steering = `${x} ${y}`;
      this.#client.send(encode((out) => Steer.createSteer(out, STEER, x, y)));
    }
    const [nearest] = [...state.gems].sort((a, b) => distance(a, self) - distance(b, self));
    // A canvas shows nothing to the browser test, so it steers by this.
    this.#canvas.dataset.nearestGem = nearest && `${nearest.x},${nearest.y}`;
    if (nearest && distance(nearest, self) <= FIELD.reach) {
      this.#client.send(encode((out) => Grab.createGrab(out, GRAB, nearest.id)));
    }
  }

  #noteAbsence(userId: bigint, what: string, secondsLeft: number): void {
    this.#absences.set(userId, `${this.#begun?.cast.of(userId).name} ${what}: ${secondsLeft} s left`);
  }

  #onKey(event: KeyboardEvent): void {
    if (event.repeat || !this.#begun || this.#begun.start.spectator()) {
      return;
    }
    if (event.code === "KeyP") {
      this.#setPaused(!this.#paused);
    } else if (/^Digit[1-4]$/.test(event.code)) {
      this.#client.send(encode((out) => Chat.createChat(out, Opcode.Chat, Number(event.code.at(-1)))));
    }
  }

  #setPaused(paused: boolean): void {
    this.#paused = paused;
    if (paused) {
      this.#client.pause();
    } else {
      this.#client.resume();
    }
  }
}
