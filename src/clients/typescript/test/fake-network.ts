import type { TestContext } from "node:test";
import { ByteBuffer } from "flatbuffers";
import { KeepAlive } from "../src/generated/keep-alive.js";
import { Welcome } from "../src/generated/welcome.js";
import { encode, MatchSuccess, Opcode, type Options, SyncClient } from "../src/index.js";
import { opcodeOf } from "../src/messages.js";

export const KEEP_ALIVE = encode((out) =>
  KeepAlive.createKeepAlive(out, Opcode.KeepAlive, true, 0n, 0n, 0n, 0, -1, 0, 0, 0n),
);

export class FakeSocket {
  readonly OPEN = 1;
  readonly sent: ByteBuffer[] = [];
  readyState = 0;
  onopen: (() => void) | null = null;
  onmessage: ((event: { data: ArrayBufferLike }) => void) | null = null;
  onclose: ((event: { code: number }) => void) | null = null;

  constructor(readonly url: string) {}

  get closed(): boolean {
    return this.readyState === 3;
  }

  send(message: Uint8Array): void {
    this.sent.push(new ByteBuffer(message));
  }

  close(): void {
    this.readyState = 3;
  }

  open(): void {
    this.readyState = this.OPEN;
    this.onopen?.();
  }

  receive(message: Uint8Array): void {
    this.onmessage?.({ data: message.slice().buffer });
  }

  welcome(maxMessageBytes = 0): void {
    this.open();
    this.receive(encode((out) => Welcome.createWelcome(out, Opcode.Welcome, true, 0n, 0n, maxMessageBytes)));
  }

  opcodes(): number[] {
    return this.sent.map(opcodeOf).filter((opcode) => opcode !== Opcode.KeepAlive);
  }
}

/** A client whose sockets, clock and timers belong to the test. */
export class FakeNetwork {
  readonly sockets: FakeSocket[] = [];
  readonly messages: Uint8Array[] = [];
  readonly client: SyncClient;
  readonly #test: TestContext;
  #now = 0;

  constructor(test: TestContext, options: Partial<Options> = {}) {
    this.#test = test;
    test.mock.timers.enable({ apis: ["setInterval", "setTimeout"] });
    test.mock.method(performance, "now", () => this.#now);
    const openSocket = (url: string) => {
      this.sockets.push(new FakeSocket(url));
      return this.socket as unknown as WebSocket;
    };
    this.client = new SyncClient({
      url: "ws://game.test",
      matchId: "m",
      userId: 1n,
      token: "",
      openSocket,
      ...options,
    });
    this.client.on("message", ({ bytes }) => this.messages.push(bytes.bytes()));
  }

  get socket(): FakeSocket {
    return this.sockets[this.sockets.length - 1];
  }

  start(
    maxMessageBytes = 0,
    { turnOpcodes, spectator = false }: { turnOpcodes?: number[]; spectator?: boolean } = {},
  ): this {
    this.socket.welcome(maxMessageBytes);
    this.socket.receive(
      encode((out) => {
        const turns = turnOpcodes ? MatchSuccess.createTurnOpcodesVector(out, turnOpcodes) : 0;
        MatchSuccess.startMatchSuccess(out);
        MatchSuccess.addOpcode(out, Opcode.MatchSuccess);
        MatchSuccess.addTickRate(out, 100);
        MatchSuccess.addSpectator(out, spectator);
        MatchSuccess.addTurnOpcodes(out, turns);
        return out.endObject();
      }),
    );
    return this;
  }

  /** Time passes, and timers fire. */
  run(ms: number): void {
    for (let passed = 0; passed < ms; passed += 100) {
      this.#now += 100;
      this.#test.mock.timers.tick(100);
    }
  }

  /** Time passes while nothing runs. */
  stall(ms: number): void {
    this.#now += ms;
  }

  /** The count in the client's next KeepAlive. */
  received(): bigint {
    this.run(1000);
    return KeepAlive.getRootAsKeepAlive(this.socket.sent[this.socket.sent.length - 1]).received();
  }
}
