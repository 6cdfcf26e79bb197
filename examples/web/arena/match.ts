import { Chat, type MatchSuccess, type SyncClient } from "@fairtick/client";
import type { Cast } from "./cast.js";
import { Controls } from "./controls.js";
import { Field } from "./field.js";
import { ArenaState } from "./generated/arena-state.js";
import { Zapped } from "./generated/zapped.js";
import type { Painter } from "./painter.js";
import { element, say, showEqualising, showNumbers, showScreen, showWaiting } from "./screens.js";
import type { Tools } from "./tools.js";
import { type Snapshot, snapshotOf } from "./world.js";

export type Visit = "player" | "spectator" | "replay";

/** One match as this page plays or watches it, until it is closed. */
export class Match {
  start: MatchSuccess | undefined;

  readonly #client: SyncClient;
  readonly #cast: Cast;
  readonly #closing = new AbortController();
  #field: Field | undefined;
  #isPlaying = false;
  #paused = false;

  constructor(client: SyncClient, cast: Cast, painter: Painter, tools: Tools, role: Visit) {
    const isReplay = role === "replay";
    // A player keeps their seat whether or not they wait for it.
    const wait = (notice: string, hint = "") => showWaiting(notice, hint, role === "player" ? "" : "cancel");
    const { signal } = this.#closing;
    const controls = new Controls(element("canvas"), (at) => this.#isPlaying && !!this.#field?.zap(at), signal);
    this.#cast = cast;
    this.#client = client
      .on("connection", (event) => {
        if (event === "lost") {
          wait(
            "The connection is lost",
            `${role === "player" ? "Your seat is kept. " : ""}It goes on as soon as the server answers.`,
          );
        } else {
          wait(isReplay ? "Loading the replay" : "Waiting for the others");
        }
      })
      .on("matchSuccess", (start) => {
        this.start = start;
        this.#isPlaying = role === "player";
        document.body.dataset.role = role;
        cast.seatAll(start);
        // After a seek or a resync, no state before it has any bearing.
        this.#field = new Field(client, cast, painter, tools, this.#isPlaying ? controls : undefined, !isReplay);
        showEqualising(start);
      })
      .on("playerJoined", (news) => isReplay || cast.join(news.userId()))
      .on("playerLeft", (news) => cast.leave(news.userId()))
      .on(ArenaState, (message) => this.#onState(snapshotOf(message)))
      .on(Zapped, (zapped) => this.#field?.onZapped(zapped));
    wait(isReplay ? "Loading the replay" : "Connecting", "If the server is away, this goes on as soon as it is back.");
    say("#match-id", client.matchId);

    addEventListener("keydown", (event) => event.repeat || this.#act(event.code), { signal });
    for (const button of document.querySelectorAll<HTMLElement>("[data-key]")) {
      button.addEventListener("click", () => this.#act(button.dataset.key ?? ""), { signal });
    }
    element("#forfeit").addEventListener("click", () => client.forfeit(), { signal });
    const frame = (now: number) => {
      if (!signal.aborted) {
        this.#field?.draw(now, document.body.dataset.screen === "playing");
        requestAnimationFrame(frame);
      }
    };
    requestAnimationFrame(frame);
  }

  close(): void {
    this.#closing.abort();
    this.#client.close();
    delete document.body.dataset.role;
  }

  #onState(state: Snapshot): void {
    this.#field?.onState(state);
    showNumbers(state, this.#cast, this.#client.tickMs, this.#client.roundTripMs);
    if (this.#paused) {
      showWaiting("You have paused", "The others play on. After 30 s away in all, you are out.", "resume");
    } else {
      showScreen("playing");
    }
  }

  #act(key: string): void {
    if (this.#isPlaying && key === "KeyP") {
      this.#paused = !this.#paused;
      this.#client[this.#paused ? "pause" : "resume"]();
    } else if (this.#isPlaying && /^Digit[1-4]$/.test(key)) {
      this.#client.send(Chat.of(Number(key.at(-1))));
    }
  }
}
