import { requireType } from "./arguments.js";
import { ClosedError, FOR_LOBBY, type Options, SUBMIT, SyncClient } from "./client.js";
import { type ConnectionEvent, NamedListeners } from "./events.js";
import { LobbyAction } from "./generated/lobby-action.js";
import { LobbyCode } from "./generated/lobby-code.js";
import { LobbyReply } from "./generated/lobby-reply.js";
import { LobbyRequest } from "./generated/lobby-request.js";
import { LobbyUpdate } from "./generated/lobby-update.js";
import { type Listing, type LobbyStatus, listingsOf, type Room, statusOf } from "./lobby-status.js";
import { encode, Opcode } from "./messages.js";
import { RejectedError } from "./rejected-error.js";

const LONGEST_TEXT = 1000;
const GUEST_KEY = "fairtick-guest";
const STAMP_KEY = "fairtick-stamp";

/** What a tab keeps across a reload. A page that may store nothing does without. */
function tabStorage(): Storage | undefined {
  try {
    return globalThis.window?.sessionStorage;
  } catch {
    return undefined;
  }
}

/** The token is whatever the server's lobby knows its users by. The rest also holds for each match. */
export type LobbyOptions = Omit<Options, "matchId" | "userId" | "watchReplay">;

export interface LobbyEvents {
  status: LobbyStatus;
  /** The client of each match, also of one that the user was in already. Listeners that are added at once miss nothing. */
  match: SyncClient;
  /** Why the player is out of a queue or a room that they did not ask to leave. */
  notice: LobbyError;
  connection: ConnectionEvent;
}

/** The lobby has not done what was asked, or has taken the player out of a queue or a room. The message says why. */
export class LobbyError extends Error {
  override readonly name = "LobbyError";

  constructor(
    readonly reason: LobbyCode,
    text: string | null,
  ) {
    super(text ?? LobbyCode[reason]);
  }
}

interface Pending {
  id: bigint;
  message: Uint8Array;
  take: (reply: LobbyReply) => void;
  fail: (error: unknown) => void;
}

/**
 * One user's connection to the lobby. Keep it open through their matches: it reconnects by itself, and so keeps their place
 * through a crash or a deploy. Requests are carried out once and in order. Each fails with a LobbyError, or as `closed` does.
 */
export class LobbyClient {
  /** It only ever fails, as a SyncClient's `over` does. */
  readonly closed: Promise<unknown>;
  /** The latest. */
  status: LobbyStatus | undefined;

  readonly #options: LobbyOptions;
  readonly #link: SyncClient;
  readonly #listeners = new NamedListeners<LobbyEvents>();
  readonly #pending: Pending[] = [];
  #failure: unknown;
  #stamp = new Uint8Array(JSON.parse(tabStorage()?.getItem(STAMP_KEY) ?? "[]") as number[]);
  #lastId = 0n;
  #match: SyncClient | undefined;
  /** Of that match. It is forgotten if its client gives up, so that a new one is handed over. */
  #matchToken = "";
  #isMatchClosed = false;

  /** A guest's token, for a lobby that takes guests. A browser's tab stays the same guest when it is reloaded. */
  static guestToken(name: string): string {
    const storage = tabStorage();
    const secret = storage?.getItem(GUEST_KEY) ?? crypto.getRandomValues(new BigUint64Array(3)).join("-");
    storage?.setItem(GUEST_KEY, secret);
    return `${secret}:${name}`;
  }

  /** Begins to connect. Requests can be made at once, and listeners that are added straight after miss nothing. */
  constructor(options: LobbyOptions) {
    this.#options = options;
    this.#link = new SyncClient({
      ...options,
      matchId: "",
      userId: 0n,
      trackInputs: false,
      deltas: false,
      [FOR_LOBBY]: { stamp: () => this.#stamp },
    })
      .on(LobbyUpdate, (update) => this.#onUpdate(update))
      .on(LobbyReply, (reply) => this.#onReply(reply))
      .on("connection", (event) => {
        if (event === "resynced") {
          this.#sendFirst();
        }
        this.#listeners.emit("connection", event);
      });
    this.closed = this.#link.over;
    this.closed.catch((failure) => {
      this.#failure = failure;
      for (const request of this.#pending.splice(0)) {
        request.fail(failure);
      }
    });
  }

  on<E extends keyof LobbyEvents>(name: E, listener: (event: LobbyEvents[E]) => void): this {
    this.#listeners.add(name, listener);
    return this;
  }

  /** Asks for a match. In a room, the party enters the queue once every member has asked for it. */
  queue(name: string): Promise<void> {
    return this.#tell(LobbyAction.QUEUE, name);
  }

  /** Leaves the queue, declines an offer, or takes back `ready`. If it is too late, it gives the match. */
  cancel(): Promise<SyncClient | undefined> {
    return this.#ask(LobbyAction.CANCEL, (reply) => (reply.refusal() === LobbyCode.IN_MATCH ? this.#match : undefined));
  }

  /** Takes the match that is on offer. */
  accept(): Promise<void> {
    return this.#tell(LobbyAction.ACCEPT);
  }

  /** Leaves any queue or room, and enters a new room, by default of the server's first type. With a title, anyone can find it. */
  createRoom(gameType = "", title = ""): Promise<Room> {
    return this.#ask(LobbyAction.CREATE_ROOM, () => this.#room(), gameType, title);
  }

  /** Leaves any queue or room, and enters the room with this code, in either case and with any spaces or dashes. */
  joinRoom(code: string): Promise<Room> {
    return this.#ask(LobbyAction.JOIN_ROOM, () => this.#room(), code);
  }

  /** Up to 50 public rooms that have a free seat, the oldest first. */
  listRooms(): Promise<Listing[]> {
    return this.#ask(LobbyAction.LIST_ROOMS, listingsOf);
  }

  /** Leaves the room. Those who stay are then no longer ready. */
  leaveRoom(): Promise<void> {
    return this.#tell(LobbyAction.LEAVE_ROOM);
  }

  /** Moves to a team of the room's game, from 1. Nobody is then ready for its match any more. */
  async pickTeam(team: number): Promise<void> {
    requireType("team", team, "number");
    return this.#tell(LobbyAction.PICK_TEAM, "", BigInt(team));
  }

  /** The room's match begins once all are ready and its game can be played by them. Call it again for each rematch. */
  ready(): Promise<void> {
    return this.#tell(LobbyAction.READY);
  }

  /** For the room's owner: puts a member out for good. */
  kick(userId: bigint): Promise<void> {
    return this.#tell(LobbyAction.KICK, "", userId);
  }

  /** Closes the connection, and not that of a match. The place in a queue or room is kept for a minute. */
  close(): void {
    this.#link.close();
  }

  #room(): Room {
    if (!this.status?.room) {
      throw new LobbyError(LobbyCode.NOT_FOUND, "The player is in that room no longer");
    }
    return this.status.room;
  }

  #tell(action: LobbyAction, text = "", number = 0n): Promise<void> {
    return this.#ask(action, () => {}, text, "", number);
  }

  #ask<T>(action: LobbyAction, read: (reply: LobbyReply) => T, text = "", title = "", number = 0n): Promise<T> {
    return new Promise((resolve, fail) => {
      requireType("A name or code", text, "string");
      requireType("title", title, "string");
      requireType("userId", number, "bigint");
      if (this.#failure || text.length + title.length > LONGEST_TEXT) {
        throw this.#failure ?? new RangeError(`A request's text can have ${LONGEST_TEXT} characters at most`);
      }
      const id = ++this.#lastId;
      const message = encode((out) =>
        LobbyRequest.createLobbyRequest(
          out,
          Opcode.LobbyRequest,
          id,
          action,
          out.createString(text),
          out.createString(title),
          number,
        ),
      );
      const take = (reply: LobbyReply) => {
        const refusal = reply.refusal();
        if (refusal !== LobbyCode.NONE && !(action === LobbyAction.CANCEL && refusal === LobbyCode.IN_MATCH)) {
          throw new LobbyError(refusal, reply.text());
        }
        resolve(read(reply));
      };
      if (this.#pending.push({ id, message, take, fail }) === 1) {
        this.#sendFirst();
      }
    });
  }

  #sendFirst(): void {
    if (this.#pending.length > 0) {
      this.#link[SUBMIT](this.#pending[0].message);
    }
  }

  #onReply(reply: LobbyReply): void {
    const first = this.#pending.at(0);
    if (reply.id() === 0n) {
      this.#listeners.emit("notice", new LobbyError(reply.refusal(), reply.text()));
    } else if (first?.id === reply.id()) {
      if (reply.refusal() === LobbyCode.IN_MATCH && this.#match && this.#isMatchClosed) {
        this.#handOver(this.#match, "");
      }
      this.#pending.shift();
      this.#sendFirst();
      try {
        first.take(reply);
      } catch (refusal) {
        first.fail(refusal);
      }
    }
  }

  #onUpdate(update: LobbyUpdate): void {
    const status = statusOf(update);
    const token = update.matchToken();
    this.#stamp = update.stampArray()?.slice() ?? new Uint8Array();
    this.status = status;
    this.#listeners.emit("status", status);
    if (token && token !== this.#matchToken) {
      this.#handOver({ ...status, token }, update.matchAddress() ?? "");
    }
    // Last, since it throws if the storage is full.
    tabStorage()?.setItem(STAMP_KEY, JSON.stringify([...this.#stamp]));
  }

  #handOver({ matchId, userId, token }: Pick<Options, "matchId" | "userId" | "token">, address: string): void {
    const match = new SyncClient({ ...this.#options, matchId, userId, token, [FOR_LOBBY]: { address } });
    this.#match = match;
    this.#matchToken = token;
    this.#isMatchClosed = false;
    match.over.catch((failure) => {
      if (this.#match === match) {
        this.#isMatchClosed = failure instanceof ClosedError;
        const isFinal = this.#isMatchClosed || (failure instanceof RejectedError && !failure.retry);
        this.#matchToken = isFinal ? token : "";
      }
    });
    this.#listeners.emit("match", match);
  }
}
