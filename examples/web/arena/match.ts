import { Chat, encode, type MatchSuccess, Opcode, SyncClient } from "../src/index.js";
import { Cast } from "./cast.js";
import { Field } from "./field.js";
import { ArenaState } from "./generated/arena-state.js";
import { Zapped } from "./generated/zapped.js";
import type { Painter } from "./painter.js";
import { element, showEqualising, showField, showNumbers, showResult, showWaiting } from "./screens.js";
import { openSlowSocket } from "./slow-socket.js";
import type { Tools } from "./tools.js";
import { type Snapshot, snapshotOf } from "./world.js";

const ARENA_STATE = 15;
const ZAPPED = 18;

/** What the backend gives a page to join a match with. */
export interface Pass {
  port: number;
  matchId: string;
  userId: string;
  token: string;
}

/** One match as this page plays or watches it. */
export class Match {
  readonly #client: SyncClient;
  readonly #absences = new Map<bigint, string>();
  #begun: { start: MatchSuccess; cast: Cast; field: Field } | undefined;
  #paused = false;

  constructor(pass: Pass, painter: Painter, tools: Tools) {
    const userId = BigInt(pass.userId);
    this.#client = new SyncClient({
      ...pass,
      userId,
      url: `ws://${location.hostname}:${pass.port}`,
      giveUpAfterMs: 10_000,
      trackInputs: true,
      openSocket: (url) => openSlowSocket(url, () => tools.addedMs),
    })
      .on("connection", (event) => {
        if (event === "lost") {
          showWaiting("Reconnecting", "The game waits for you.");
        }
      })
      .on("matchSuccess", (start) => {
        const cast = new Cast(userId);
        this.#begun ??= { start, cast, field: new Field(this.#client, cast, painter, tools) };
        showEqualising(start);
      })
      .on("opponentPaused", (away) => this.#noteAbsence(away.userId(), "has paused", away.timeRemaining()))
      .on("opponentConnectionStatus", (away) =>
        this.#noteAbsence(away.userId(), "lost the connection", away.timeRemaining()),
      )
      .on("message", ({ opcode, bytes }) => {
        if (opcode === ARENA_STATE && this.#begun) {
          const state = snapshotOf(ArenaState.getRootAsArenaState(bytes));
          this.#begun.field.onState(state);
          this.#show(state, this.#begun.cast);
        } else if (opcode === ZAPPED) {
          this.#begun?.field.onZapped(Zapped.getRootAsZapped(bytes));
        }
      });
    addEventListener("keydown", (event) => this.#onKey(event));
    element("#resume").onclick = () => this.#setPaused(false);
    const frame = (now: number) => {
      this.#begun?.field.draw(now, document.body.dataset.screen === "playing");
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

  #show(state: Snapshot, cast: Cast): void {
    showNumbers(state, cast, this.#client.tickMs, this.#client.roundTripMs);
    const absence = state.runners.filter((runner) => runner.away).map((runner) => this.#absences.get(runner.userId));
    if (this.#paused) {
      showWaiting("You have paused", "The others are waiting, and your allowance is running.", true);
    } else if (state.paused) {
      showWaiting(absence.find((text) => text) ?? "Paused", "Nothing moves until everyone is back.");
    } else {
      showField();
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
