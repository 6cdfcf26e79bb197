import { Chat, type MatchSuccess, type SyncClient } from "@fairtick/client";
import { Cast } from "./cast.js";
import { Field } from "./field.js";
import { ArenaState } from "./generated/arena-state.js";
import { Zapped } from "./generated/zapped.js";
import type { Painter } from "./painter.js";
import { element, showEqualising, showField, showNumbers, showResult, showWaiting } from "./screens.js";
import type { Tools } from "./tools.js";
import { type Snapshot, snapshotOf } from "./world.js";

/** One match as this page plays or watches it. */
export class Match {
  readonly #client: SyncClient;

  #begun: { start: MatchSuccess; cast: Cast; field: Field } | undefined;
  #paused = false;

  constructor(client: SyncClient, painter: Painter, tools: Tools) {
    this.#client = client
      .on("connection", (event) => {
        if (event === "lost") {
          showWaiting("Reconnecting", "Your seat is kept for you.");
        }
      })
      .on("matchSuccess", (start) => {
        const cast = new Cast(client.userId);
        this.#begun ??= { start, cast, field: new Field(this.#client, cast, painter, tools) };
        showEqualising(start);
      })
      .on(ArenaState, (message) => {
        if (this.#begun) {
          const state = snapshotOf(message);
          this.#begun.field.onState(state);
          this.#show(state, this.#begun.cast);
        }
      })
      .on(Zapped, (zapped) => this.#begun?.field.onZapped(zapped));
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
    if (this.#paused) {
      showWaiting("You have paused", "The others play on, and your allowance is running.", true);
    } else {
      showField();
    }
  }

  #onKey(event: KeyboardEvent): void {
    if (event.repeat || !this.#begun || this.#begun.start.spectator()) {
      return;
    }
    if (event.code === "KeyP") {
      this.#setPaused(!this.#paused);
    } else if (/^Digit[1-4]$/.test(event.code)) {
      this.#client.send(Chat.of(Number(event.code.at(-1))));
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
