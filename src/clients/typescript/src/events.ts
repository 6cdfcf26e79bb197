import type { ByteBuffer } from "flatbuffers";
import { BotChanged } from "./generated/bot-changed.js";
import type { MatchOver } from "./generated/match-over.js";
import type { MatchSuccess } from "./generated/match-success.js";
import { OpponentConnectionStatus } from "./generated/opponent-connection-status.js";
import { OpponentPaused } from "./generated/opponent-paused.js";
import { OpponentResumed } from "./generated/opponent-resumed.js";
import { PlayerJoined } from "./generated/player-joined.js";
import { PlayerLeft } from "./generated/player-left.js";
import { PlayerReconnected } from "./generated/player-reconnected.js";
import { ReplayStatus } from "./generated/replay-status.js";
import { isForGames } from "./messages.js";
import type { Answer } from "./requests.js";

/** After "resumed" no message was lost. After "resynced" some were: matchSuccess and the game's state come again. */
export type ConnectionEvent = "connected" | "lost" | "resumed" | "resynced";

export interface Events {
  connection: ConnectionEvent;
  matchSuccess: MatchSuccess;
  opponentPaused: OpponentPaused;
  opponentResumed: OpponentResumed;
  opponentConnectionStatus: OpponentConnectionStatus;
  playerReconnected: PlayerReconnected;
  playerJoined: PlayerJoined;
  playerLeft: PlayerLeft;
  botChanged: BotChanged;
  replayStatus: ReplayStatus;
  matchOver: MatchOver;
  /** Any message of the game's. To listen for one type, pass its class in place of a name. */
  message: { opcode: number; bytes: ByteBuffer };
}

/** An application's listeners. One that throws is logged, and disturbs neither the connection nor the others. */
export class NamedListeners<All> {
  readonly #byName: { [E in keyof All]?: ((event: All[E]) => unknown)[] } = {};

  add<E extends keyof All>(name: E, listener: (event: All[E]) => void): void {
    this.#byName[name] = [...(this.#byName[name] ?? []), listener];
  }

  emit<E extends keyof All>(name: E, event: All[E]): void {
    call(String(name), this.#byName[name] ?? [], event);
  }
}

/** Those of a match. */
export class Listeners extends NamedListeners<Events> {
  readonly #byOpcode = new Map<number, ((bytes: ByteBuffer) => unknown)[]>();

  constructor() {
    super();
    this.#name("opponentPaused", OpponentPaused);
    this.#name("opponentResumed", OpponentResumed);
    this.#name("opponentConnectionStatus", OpponentConnectionStatus);
    this.#name("playerReconnected", PlayerReconnected);
    this.#name("playerJoined", PlayerJoined);
    this.#name("playerLeft", PlayerLeft);
    this.#name("botChanged", BotChanged);
    this.#name("replayStatus", ReplayStatus);
  }

  #name<E extends keyof Events>(name: E, type: Answer<Events[E]>): void {
    this.addType(type, (message) => this.emit(name, message));
  }

  addType<T>(type: Answer<T>, listener: (message: T) => void): void {
    this.#byOpcode.set(type.opcode, [
      ...(this.#byOpcode.get(type.opcode) ?? []),
      (bytes) => listener(type.read(bytes)),
    ]);
  }

  emitByType(opcode: number, bytes: ByteBuffer): void {
    call(`opcode ${opcode}`, this.#byOpcode.get(opcode) ?? [], bytes);
  }

  emitMessage(opcode: number, bytes: ByteBuffer): void {
    if (isForGames(opcode)) {
      this.emit("message", { opcode, bytes });
    }
  }
}

function call<T>(what: string, listeners: readonly ((event: T) => unknown)[], event: T): void {
  const report = (error: unknown) => console.error(`A listener for ${what} threw`, error);
  for (const listener of listeners) {
    try {
      const result = listener(event);
      // An unhandled rejection would end a Node.js process.
      if (result instanceof Promise) {
        result.catch(report);
      }
    } catch (error) {
      report(error);
    }
  }
}
