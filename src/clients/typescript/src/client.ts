import { ByteBuffer } from "flatbuffers";
import { requireType } from "./arguments.js";
import { Bases } from "./bases.js";
import { DamagedDeltaError } from "./delta.js";
import { type Events, Listeners } from "./events.js";
import { Applied } from "./generated/applied.js";
import { Connect } from "./generated/connect.js";
import { KeepAlive } from "./generated/keep-alive.js";
import { MatchOver } from "./generated/match-over.js";
import { MatchSuccess } from "./generated/match-success.js";
import { Rejected } from "./generated/rejected.js";
import { ReplayAction } from "./generated/replay-action.js";
import { ReplayControl } from "./generated/replay-control.js";
import { Reply } from "./generated/reply.js";
import { Skipped } from "./generated/skipped.js";
import { Welcome } from "./generated/welcome.js";
import { bare, encode, Opcode, opcodeOf, requireGamesOpcode } from "./messages.js";
import { askForParts, Parts } from "./parts.js";
import { RejectedError } from "./rejected-error.js";
import { type Answer, OpenRequests, readAnswer, wrap } from "./requests.js";
import { Servers } from "./servers.js";
import { Unacknowledged } from "./unacknowledged.js";
import { Watchdog } from "./watchdog.js";

const PING_MS = 900;
const SILENCE_MS = 3000;
// A first login may wait in a burst. A reconnect cannot afford to: the allowance is running.
const FIRST_OPENING_MS = 30_000;
const REOPENING_MS = 5000;
const FIRST_BACK_OFF_MS = 100;
const LONGEST_BACK_OFF_MS = 2000;
// Servers that disagree must not send a client back and forth at full speed.
const PROMPT_REDIRECTS = 3;
const LARGEST_INT = 2 ** 31 - 1;
const LARGEST_VERSION = 2 ** 15 - 1;

/** The keys of what only a LobbyClient may use. The index does not export them. */
export const FOR_LOBBY = Symbol();
export const SUBMIT = Symbol();

export class ClosedError extends Error {}

export interface Options {
  /** `wss://host:port`, or `ws://` for a server without TLS. */
  url: string;
  /** Other servers of the same fleet. They are tried in turn, and any of them can say where the match is. */
  otherUrls?: readonly string[];
  matchId: string;
  userId: bigint;
  /** The signed ticket, or whatever the server's authenticator takes. */
  token: string;
  /** The app's version, whose number a game type's `oldestClient` is compared with. Default: none, and 0. */
  version?: { name: string; number: number };
  /** Watches the replay of a match that is over, through the same listeners. The client stays open after matchOver. */
  watchReplay?: boolean;
  /** After this long without getting in, the next failed attempt is the last. Default: 60,000. */
  giveUpAfterMs?: number;
  /** Has the server say which input each tick has applied, as a Prediction needs. Default: off. */
  trackInputs?: boolean;
  /** Has replaceable messages sent as their difference from the last. Listeners get whole ones. Default: on. */
  deltas?: boolean;
  /** Opens a socket where there is no global WebSocket, as in Node.js 20. It must behave as one, as that of `ws` does. */
  openSocket?: (url: string) => Pick<WebSocket, "readyState" | "close">;
  /** With a stamp, the client is the lobby's own. The address, as HOST:PORT, is the first to try. */
  [FOR_LOBBY]?: { stamp?: () => Uint8Array; address?: string };
}

/** One user's connection to one match. It keeps itself alive, reconnects, and resumes without loss. */
export class SyncClient {
  /** Fails with a RejectedError for a refusal, and with an Error if the server stays out of reach or on close. */
  readonly over: Promise<MatchOver>;
  /** The latest round trip, without the server's wait for its tick. */
  roundTripMs: number | undefined;

  /** This player's place on the roster, as the game's `getSeat`. It is -1 for a spectator, and before matchSuccess. */
  seat = -1;
  team = 0;

  readonly #options: Options;
  readonly #servers: Servers;
  readonly #session = crypto.getRandomValues(new BigInt64Array(1))[0] | 1n;
  readonly #madeAt = { steady: performance.now(), wall: Date.now() };
  readonly #outgoing = new Unacknowledged();
  readonly #watchdog = new Watchdog();
  readonly #listeners = new Listeners();
  readonly #requests = new OpenRequests();
  readonly #timer: ReturnType<typeof setInterval>;
  #resolve: (over: MatchOver) => void = () => {};
  #reject: (error: Error) => void = () => {};
  #socket: WebSocket | undefined;
  #retry: ReturnType<typeof setTimeout> | undefined;
  #welcomed = false;
  #everWelcomed = false;
  #ended = false;
  #paused = false;
  #spectator = false;
  #replayStatus: Uint8Array | undefined;
  #warnedSpectator = false;
  #takesDeltas: boolean;
  #received = 0n;
  #applied = 0;
  #inputDelayMs = 0;
  #failures = 0;
  #awaySince = 0;
  #redirects = 0;
  #maxMessageBytes = 0;
  #nextPing = 0;
  #tickMs = 0;
  #turnOpcodes = new Set<number>();
  #knownTick: { number: number; at: number } | undefined;

  /** Begins to connect. Listeners that are added straight after miss nothing. */
  constructor(options: Options) {
    for (const url of [options.url, ...(options.otherUrls ?? [])]) {
      requireType("url", url, "string");
    }
    requireType("matchId", options.matchId, "string");
    requireType("userId", options.userId, "bigint");
    requireType("token", options.token, "string");
    requireType("version.name", options.version?.name ?? "", "string");
    requireType("giveUpAfterMs", options.giveUpAfterMs ?? 0, "number");
    const number = options.version?.number ?? 0;
    if (!Number.isInteger(number) || number < 0 || number > LARGEST_VERSION) {
      throw new RangeError(`A version's number must be from 0 to ${LARGEST_VERSION}`);
    }
    this.#options = options;
    this.#takesDeltas = options.deltas ?? true;
    this.#servers = new Servers([options.url, ...(options.otherUrls ?? [])]);
    this.#servers.follow(options[FOR_LOBBY]?.address ?? "");
    this.over = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    // An application that only listens to events must not get an unhandled rejection.
    this.over.catch(() => {});
    this.#timer = setInterval(() => this.#onTimer(), 100);
    this.#connect();
  }

  get matchId(): string {
    return this.#options.matchId;
  }

  get userId(): bigint {
    return this.#options.userId;
  }

  /** What this client gets in with. It is a secret, and with the two ids also opens the match's replay. */
  get token(): string {
    return this.#options.token;
  }

  /** The exact length of a tick, or 0 before matchSuccess. */
  get tickMs(): number {
    return this.#tickMs;
  }

  /** The number of messages that this client has taken to send, with its pauses, resumes and forfeit. */
  get sentCount(): number {
    return this.#outgoing.everAdded;
  }

  /** How many of those the server had applied when it wrote the message that is being handled, or the last. */
  get appliedCount(): number {
    if (!this.#options.trackInputs) {
      throw new Error("Set trackInputs in the client's options");
    }
    return this.#applied;
  }

  /** Listens for a message by its generated class, or for an event by its name. */
  on<T>(type: Answer<T>, listener: (message: T) => void): this;
  on<E extends keyof Events>(name: E, listener: (event: Events[E]) => void): this;
  on(what: Answer<unknown> | keyof Events, listener: (event: unknown) => void): this {
    requireType("listener", listener, "function");
    if (typeof what === "string") {
      this.#listeners.add(what, listener);
    } else {
      requireType("The opcode of a message's class", what?.opcode, "number");
      this.#listeners.addType(what, listener);
    }
    return this;
  }

  /**
   * Sends a message from its class's `of`, now or after a reconnect.
   * Returns false, and sends nothing, before matchSuccess, after the end, for a spectator, for a message over the
   * server's limit, or with 2,000 messages or 128 KiB unacknowledged.
   * A move for a turn also says what the listeners had been given by now, so that it cannot count for a later turn.
   */
  send(message: Uint8Array): boolean {
    requireGamesOpcode(message);
    // Only once, since a game may send every frame.
    if (this.#spectator && !this.#warnedSpectator) {
      this.#warnedSpectator = true;
      console.error("A spectator cannot send: its messages are dropped");
    }
    return !this.#spectator && this.#submitIfAllowed(message, 0n);
  }

  /**
   * Sends a message as `send` does, and awaits the answer, or with none named, the word that the game has taken it. The game
   * gets it once, whatever reconnects come between. It fails with a RefusedError if the game did not take the message, and
   * with a DOMException named TimeoutError after the limit, when the game may have had it, but it is never sent again. It fails with an Error
   * where `send` returns false, if the match ends first, and if the answer is another message.
   */
  request(message: Uint8Array, timeLimitMs: number): Promise<void>;
  request<T>(message: Uint8Array, timeLimitMs: number, answer: Answer<T>): Promise<T>;
  async request<T>(message: Uint8Array, timeLimitMs: number, answer?: Answer<T>): Promise<unknown> {
    requireGamesOpcode(message);
    if (this.#spectator) {
      throw new Error("The request is not sent: this client is a spectator");
    }
    const bytes = await this.#requests.add(timeLimitMs, (id) =>
      this.#submitIfAllowed(message, id) ? this.sentCount : 0,
    );
    return answer && readAnswer(bytes, answer);
  }

  /** Pauses the game on this player's allowance. The pause outlasts a reconnect. */
  pause(): void {
    this.#paused = true;
    this.#submit(bare(Opcode.AppPaused), true);
  }

  resume(): void {
    this.#paused = false;
    this.#submit(bare(Opcode.AppResumed), true);
  }

  /** Gives up the match. Keep the client open until `over` settles. */
  forfeit(): void {
    this.#submit(bare(Opcode.ForfeitMatch), true);
  }

  /** Plays a replay at this multiple of its match's speed, up to 16. `pause` and `resume` work on it too. */
  setReplaySpeed(speed: number): void {
    requireType("speed", speed, "number");
    this.#control(ReplayAction.SPEED, BigInt(Math.round(speed * 1000)));
  }

  /** Goes to a tick of a replay. matchSuccess comes again, and then the state of that tick. */
  seekReplay(tick: number): void {
    requireType("tick", tick, "number");
    this.#control(ReplayAction.SEEK, BigInt(Math.round(tick)));
  }

  /** Shows a replay as this user saw the match, or with 0n as spectators did, if the host allows that. */
  setReplaySide(userId: bigint): void {
    requireType("userId", userId, "bigint");
    this.#control(ReplayAction.SIDE, userId);
  }

  /** Drops the connection and makes a new one, as is wise when the device has changed networks. */
  reconnect(): void {
    if (this.#socket) {
      this.#onLost(new Error("The application asked for a new connection"));
    }
  }

  /** Closes the connection without forfeiting. A client closes itself when its match is over. */
  close(): void {
    this.#end();
    this.#reject(new ClosedError("The client was closed"));
  }

  /** Where the server's tick counter is now; 10.5 is halfway from tick 10 to 11. */
  estimateServerTick(): number | undefined {
    const known = this.#knownTick;
    return known && this.#tickMs > 0 ? known.number + (performance.now() - known.at) / this.#tickMs : undefined;
  }

  /** The tick that would handle a message sent now. */
  estimateInputTick(): number | undefined {
    const now = this.estimateServerTick();
    const aheadMs = (this.roundTripMs ?? 0) / 2 + this.#inputDelayMs;
    return now === undefined ? undefined : Math.ceil(now + aheadMs / this.#tickMs);
  }

  [SUBMIT](message: Uint8Array): void {
    this.#submit(message, true);
  }

  #control(action: ReplayAction, value: bigint): void {
    if (!this.#options.watchReplay) {
      throw new Error("Set watchReplay in the client's options");
    }
    this.#submit(
      encode((out) => ReplayControl.createReplayControl(out, Opcode.ReplayControl, action, value)),
      true,
    );
  }

  #connect(): void {
    let socket: WebSocket;
    try {
      const url = askForParts(this.#servers.current);
      socket = (this.#options.openSocket?.(url) as WebSocket | undefined) ?? new WebSocket(url);
    } catch (cause) {
      this.#end();
      this.#reject(
        new Error(`Cannot open ${this.#servers.current}; Node.js 20 needs the openSocket option`, { cause }),
      );
      return;
    }
    this.#socket = socket;
    const patient = !this.#everWelcomed && (this.#failures > 0 || !this.#servers.hasOthers);
    this.#watchdog.allow(patient ? FIRST_OPENING_MS : REOPENING_MS);
    const parts = new Parts();
    const bases = new Bases();
    // An abandoned socket may still fire events.
    const isLive = () => this.#socket === socket;
    socket.binaryType = "arraybuffer";
    socket.onopen = () => isLive() && this.#sendConnect();
    socket.onmessage = (event) => isLive() && this.#onData(new ByteBuffer(new Uint8Array(event.data)), parts, bases);
    // In Node.js 22, no close event follows a failure to connect.
    socket.onerror = () => isLive() && this.#onLost(new Error("The connection failed"));
    socket.onclose = (event) => isLive() && this.#onLost(new Error(`The connection closed with code ${event.code}`));
  }

  #sendConnect(): void {
    const { matchId, userId, token, version } = this.#options;
    const lobbyStamp = this.#options[FOR_LOBBY]?.stamp?.();
    const stamp = lobbyStamp ?? this.#replayStatus;
    this.#watchdog.allow(SILENCE_MS);
    this.#write(
      encode((out) => {
        const match = out.createString(matchId);
        const ticket = out.createString(token);
        const sent = BigInt(this.#outgoing.everTransmitted);
        return Connect.createConnect(
          out,
          Opcode.Connect,
          userId,
          match,
          ticket,
          out.createString(version?.name ?? ""),
          version?.number ?? 0,
          0,
          this.#everWelcomed,
          this.#session,
          this.#received,
          sent,
          this.#options.trackInputs ?? false,
          this.#takesDeltas,
          false,
          this.#ageMs(),
          Math.max(1, Math.min(this.#giveUpAfterMs(), 0x7fffffff)),
          this.#options.watchReplay ?? false,
          lobbyStamp !== undefined,
          stamp ? out.createByteVector(stamp) : 0,
        );
      }),
    );
  }

  #giveUpAfterMs(): number {
    return this.#options.giveUpAfterMs ?? 60_000;
  }

  /** The steady clock may stand still while the device sleeps, and the wall clock may be set back. */
  #ageMs(): number {
    const { steady, wall } = this.#madeAt;
    return Math.min(Math.floor(Math.max(performance.now() - steady, Date.now() - wall)), LARGEST_INT);
  }

  #onData(data: ByteBuffer, parts: Parts, bases: Bases): void {
    this.#watchdog.allow(SILENCE_MS);
    let message: ByteBuffer | undefined;
    try {
      const joined = parts.join(data);
      message = joined && bases.expand(joined);
    } catch (cause) {
      if (cause instanceof DamagedDeltaError) {
        this.#takesDeltas = false;
        console.error(cause.message);
      }
      this.#onLost(cause instanceof DamagedDeltaError ? cause : new Error("The server sent a broken part", { cause }));
    }
    if (message) {
      this.#onMessage(message);
    }
    // A hidden tab's timers may fire only once a minute, but its messages still come.
    this.#pingIfDue();
  }

  #onMessage(bytes: ByteBuffer): void {
    const opcode = opcodeOf(bytes);
    if (opcode === Opcode.KeepAlive) {
      this.#onKeepAlive(KeepAlive.getRootAsKeepAlive(bytes));
    } else if (opcode === Opcode.Welcome) {
      this.#onWelcome(Welcome.getRootAsWelcome(bytes));
    } else if (opcode === Opcode.Skipped) {
      this.#received += Skipped.getRootAsSkipped(bytes).count();
    } else if (opcode === Opcode.Rejected) {
      const refusal = Rejected.getRootAsRejected(bytes);
      this.#onLost(new RejectedError(refusal.reason(), refusal.text() ?? "", refusal.retry()), refusal.address() ?? "");
    } else {
      this.#received++;
      this.#onCounted(opcode, bytes);
      this.#listeners.emitByType(opcode, bytes);
    }
  }

  #onCounted(opcode: number, bytes: ByteBuffer): void {
    if (opcode === Opcode.MatchSuccess) {
      const start = MatchSuccess.getRootAsMatchSuccess(bytes);
      this.#tickMs = start.tickNanos() > 0 ? start.tickNanos() / 1e6 : start.tickRate();
      this.#turnOpcodes = new Set(start.turnOpcodesArray());
      this.#spectator = start.spectator() || this.#options.watchReplay === true;
      this.seat = start.seat();
      this.team = start.team();
      this.#nextPing = 0;
      this.#listeners.emit("matchSuccess", start);
    } else if (opcode === Opcode.Applied) {
      this.#applied = Number(Applied.getRootAsApplied(bytes).count());
    } else if (opcode === Opcode.Reply) {
      this.#requests.onReply(Reply.getRootAsReply(bytes));
    } else if (opcode === Opcode.MatchOver) {
      const over = MatchOver.getRootAsMatchOver(bytes);
      // A viewer may yet seek back.
      if (!this.#options.watchReplay) {
        this.#end();
        this.#resolve(over);
      }
      this.#listeners.emit("matchOver", over);
    } else {
      this.#replayStatus = opcode === Opcode.ReplayStatus ? bytes.bytes().slice(bytes.position()) : this.#replayStatus;
      this.#listeners.emitMessage(opcode, bytes);
    }
  }

  #onWelcome(welcome: Welcome): void {
    const first = !this.#everWelcomed;
    this.#welcomed = true;
    this.#everWelcomed = true;
    this.#failures = 0;
    this.#nextPing = 0;
    this.#redirects = 0;
    this.#servers.noteSuccess();
    this.#received = welcome.sent();
    this.#maxMessageBytes = welcome.maxMessageBytes();
    this.#outgoing.rewind(Number(welcome.received()));
    if (!first && this.#outgoing.everAdded > this.#outgoing.everTransmitted) {
      // Ahead of them, so that the server knows which messages were made with no link.
      this.#keepAlive(0n, 0n, BigInt(this.#outgoing.everAdded));
    }
    // A reconnect ends a pause, but the app is still in the background.
    if (this.#paused && !first) {
      this.#outgoing.add(bare(Opcode.AppPaused), true);
    }
    this.#flush();
    this.#listeners.emit("connection", first ? "connected" : welcome.resumed() ? "resumed" : "resynced");
  }

  #onKeepAlive(message: KeepAlive): void {
    this.#outgoing.acknowledge(Number(message.received()));
    if (!message.success()) {
      // The match is parked, and the server will say when its time is up.
      this.#awaySince = this.#watchdog.awakeMs();
    }
    if (message.pong() !== 0n) {
      const now = performance.now();
      this.roundTripMs = Math.max(0, now - (Number(message.pong()) + message.heldMicros()) / 1000);
      const at = now - this.roundTripMs / 2 + message.untilNextTickMicros() / 1000;
      this.#knownTick = message.nextTick() < 0 ? undefined : { number: message.nextTick(), at };
      this.#inputDelayMs = message.inputDelayMicros() / 1000;
    }
    if (message.ping() !== 0n) {
      this.#keepAlive(0n, message.ping());
    }
  }

  #onTimer(): void {
    this.#requests.expire((number, message) => this.#outgoing.replace(number, message));
    if (this.#watchdog.hasExpired() && this.#socket) {
      if (this.#welcomed) {
        // It may be frozen or gone, and any other knows where the match is.
        this.#servers.noteFailure();
      }
      this.#onLost(new Error("The server has gone silent"));
    }
    this.#pingIfDue();
  }

  #pingIfDue(): void {
    const now = performance.now();
    if (this.#welcomed && now >= this.#nextPing) {
      this.#nextPing = now + PING_MS;
      this.#keepAlive(BigInt(Math.ceil(now * 1000)), 0n);
    }
  }

  #onLost(cause: Error, movedTo = ""): void {
    const wasWelcomed = this.#welcomed;
    this.#closeSocket();
    const now = this.#watchdog.awakeMs();
    this.#awaySince = wasWelcomed ? now : this.#awaySince;
    const atOnce = this.#servers.follow(movedTo)
      ? this.#redirects++ < PROMPT_REDIRECTS
      : !wasWelcomed && this.#servers.noteFailure();
    // A lobby's client that has been in holds its user's place, so it waits for as long as it takes.
    const isPatient = this.#everWelcomed && this.#options[FOR_LOBBY]?.stamp !== undefined;
    const tooLong = !atOnce && !isPatient && now - this.#awaySince >= this.#giveUpAfterMs();
    if (tooLong || (cause instanceof RejectedError && !cause.retry)) {
      this.#end();
      this.#reject(cause);
      return;
    }
    // Anywhere in the window, so that clients who dropped together do not come back together.
    const window = atOnce ? 0 : Math.min(LONGEST_BACK_OFF_MS, FIRST_BACK_OFF_MS * 2 ** this.#failures++);
    this.#retry = setTimeout(() => this.#connect(), Math.random() * window);
    if (wasWelcomed) {
      this.#listeners.emit("connection", "lost");
    }
  }

  /** The id is 0 where no reply is wanted. */
  #submitIfAllowed(message: Uint8Array, requestId: bigint): boolean {
    // Listeners get each message as it is counted, so the game has seen all that was received.
    const seen = this.#turnOpcodes.has(opcodeOf(new ByteBuffer(message))) ? this.#received : undefined;
    const whole = requestId === 0n && seen === undefined ? message : wrap(message, requestId, seen);
    const fits = this.#maxMessageBytes <= 0 || whole.length <= this.#maxMessageBytes;
    return fits && this.#tickMs > 0 && this.#submit(whole, false);
  }

  #submit(message: Uint8Array, force: boolean): boolean {
    const taken = !this.#ended && this.#outgoing.add(message, force);
    this.#flush();
    return taken;
  }

  #flush(): void {
    for (const message of this.#welcomed ? this.#outgoing.takeUntransmitted() : []) {
      this.#write(message);
    }
  }

  #keepAlive(ping: bigint, pong: bigint, queued = 0n): void {
    this.#write(
      encode((out) =>
        KeepAlive.createKeepAlive(out, Opcode.KeepAlive, true, this.#received, ping, pong, 0, -1, 0, 0, queued),
      ),
    );
  }

  #write(message: Uint8Array): void {
    const socket = this.#socket;
    if (socket && socket.readyState === socket.OPEN) {
      socket.send(message as Uint8Array<ArrayBuffer>);
    }
  }

  #closeSocket(): void {
    const socket = this.#socket;
    this.#socket = undefined;
    this.#welcomed = false;
    socket?.close();
  }

  #end(): void {
    this.#ended = true;
    this.#requests.failAll();
    clearInterval(this.#timer);
    clearTimeout(this.#retry);
    this.#closeSocket();
  }
}
