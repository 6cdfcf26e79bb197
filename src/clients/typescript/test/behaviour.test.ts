// Runs the scripts that all clients share. Their files say how.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { type TestContext, test } from "node:test";
import { ByteBuffer } from "flatbuffers";
import { Chat, encode, Interpolation, LobbyClient, Prediction, RejectedError, SyncClient } from "../src/index.js";
import { opcodeOf } from "../src/messages.js";
import { FakeSocket } from "./fake-network.js";

const linesOf = (name: string) =>
  readFileSync(new URL(`../../../behaviour/${name}.txt`, import.meta.url), "utf8")
    .split("\n")
    .filter((line) => line && !line.startsWith("#"))
    .map((line) => line.split(" "));

const tables = new Map<string, { opcode: number; fields: string[][] }>();
const prediction = new Prediction(0, (sum, input: number) => sum + input);

class Script {
  readonly #test: TestContext;
  readonly #dialled: FakeSocket[] = [];
  readonly #events: string[] = [];
  #socket = new FakeSocket("");
  #client!: SyncClient;
  #lobby!: LobbyClient;
  #now = 0;
  #requestId = "";

  constructor(test: TestContext, isLobby: boolean) {
    this.#test = test;
    test.mock.timers.enable({ apis: ["setInterval", "setTimeout"] });
    test.mock.method(performance, "now", () => this.#now);
    const hear = (...words: unknown[]) => this.#events.push(words.join(" "));
    const openSocket = (url: string) =>
      this.#dialled[this.#dialled.push(new FakeSocket(url)) - 1] as unknown as WebSocket;
    const options = {
      url: "ws://game:1",
      otherUrls: ["ws://game:2"],
      token: "t",
      trackInputs: true,
      giveUpAfterMs: 20_000,
      openSocket,
    };
    if (isLobby) {
      this.#lobby = new LobbyClient(options)
        .on("connection", hear)
        .on("status", ({ state }) =>
          hear("status", ["idle", "waiting", "offered", "starting", "inMatch"].indexOf(state)),
        )
        .on("notice", ({ reason }) => hear("notice", reason))
        .on("match", ({ matchId }) => hear("match", matchId));
    } else {
      this.#client = new SyncClient({ ...options, matchId: "m", userId: 7n })
        .on("connection", hear)
        .on("matchSuccess", () => hear("started"))
        .on(Chat, (chat) => hear("chat", chat.chatId()));
      this.#client.over.catch((error) =>
        error instanceof RejectedError ? hear("rejected", error.reason) : hear("gave up"),
      );
    }
  }

  async run([verb, first, ...rest]: string[]): Promise<void> {
    if (verb === "dial") {
      for (let waited = 0; this.#dialled.length === 0 && waited < 2100; waited += 10) {
        this.#pass(10);
      }
      this.#socket = this.#dialled.shift() ?? assert.fail("it does not dial");
      assert.equal(new URL(this.#socket.url).port, first);
      this.#socket.open();
    } else if (verb === "server") {
      this.#socket.receive(this.#write(first, new Map(rest.map((pair) => pair.split("=") as [string, string]))));
    } else if (verb === "client") {
      this.#expect(first, rest);
    } else if (verb === "drop") {
      this.#socket.onclose?.({ code: 1006 });
    } else if (verb === "refuse") {
      await this.#refuse(Number(first), Number(rest[0]));
    } else if (verb === "pass") {
      this.#pass(Number(first));
    } else if (verb === "stall") {
      this.#now += Number(first);
    } else if (verb === "app") {
      this.#act(first, rest[0])?.then(
        () => this.#events.push("answered"),
        (error) => this.#events.push(error.name === "TimeoutError" ? "timeout" : "refused"),
      );
    } else if (verb === "event") {
      await new Promise(setImmediate);
      assert.equal(this.#events.shift(), [first, ...rest].join(" "));
    } else {
      assert.equal(`predicted ${prediction.state}`, `${verb} ${first}`);
    }
  }

  async #refuse(least: number, most: number): Promise<void> {
    const since = this.#now;
    let dials = 0;
    while (this.#events.length === 0 && this.#now - since < 24_000) {
      this.#pass(10);
      for (const socket of this.#dialled.splice(0)) {
        dials++;
        socket.onclose?.({ code: 1006 });
      }
      await new Promise(setImmediate);
    }
    assert.equal(this.#events.shift(), "gave up");
    assert.ok(this.#now - since >= 20_000 && dials >= least && dials <= most, `${dials} in ${this.#now - since} ms`);
  }

  #pass(ms: number): void {
    for (let passed = 0; passed < ms; passed += 10) {
      this.#now += 10;
      this.#test.mock.timers.tick(10);
    }
  }

  #act(verb: string, argument: string): Promise<unknown> | undefined {
    const number = Number(argument);
    const actions: Record<string, () => unknown> = {
      send: () => this.#client.send(Chat.of(number)),
      request: () => this.#client.request(Chat.of(number), 1000),
      predict: () => prediction.send(this.#client, Chat.of(number), number),
      correct: () => prediction.correct(this.#client, number),
      pause: () => this.#client.pause(),
      forfeit: () => this.#client.forfeit(),
      queue: () => this.#lobby.queue(argument),
      cancel: () => this.#lobby.cancel(),
    };
    const outcome = actions[verb]();
    return outcome instanceof Promise ? outcome : undefined;
  }

  /** Eight bytes read right as a number of any smaller width too. */
  #write(table: string, values: Map<string, string>): Uint8Array {
    const { opcode, fields } = tables.get(table) ?? assert.fail(table);
    return encode((out) => {
      const given = fields.map(([name, width]) => {
        const value = values.get(name)?.replace("@2", "game:2").replace("@id", this.#requestId);
        return value === undefined ? 0 : width === "s" ? out.createString(value) : BigInt(value);
      });
      out.startObject(1 + fields.length);
      out.addFieldInt16(0, opcode, 0);
      for (const [at, value] of given.entries()) {
        typeof value === "bigint" ? out.addFieldInt64(at + 1, value, 0n) : out.addFieldOffset(at + 1, value, 0);
      }
      return out.endObject();
    });
  }

  #expect(table: string, pairs: string[]): void {
    const { opcode, fields } = tables.get(table) ?? assert.fail(table);
    const at = this.#socket.sent.findIndex((sent) => opcodeOf(sent) !== 2);
    const message = this.#socket.sent.splice(0, at + 1)[at] ?? assert.fail("it sends nothing");
    assert.equal(opcodeOf(message), opcode);
    const root = message.readInt32(0);
    const read = (name: string) => {
      const index = fields.findIndex((field) => field[0] === name);
      const offset = message.__offset(root, 6 + 2 * index);
      const place = root + offset;
      const readers: Record<string, () => unknown> = {
        1: () => message.readInt8(place),
        2: () => message.readInt16(place),
        4: () => message.readInt32(place),
        8: () => message.readInt64(place),
        s: () => message.__string(place),
        m: () => opcodeOf(new ByteBuffer(message.bytes().subarray(message.__vector(place)))),
      };
      return offset === 0 ? (fields[index][1] === "s" ? "" : "0") : String(readers[fields[index][1]]());
    };
    this.#requestId = table === "Request" ? read("id") : this.#requestId;
    assert.deepEqual(
      pairs.map((pair) => pair.split("=")[0]).map((name) => `${name}=${read(name)}`),
      pairs,
    );
  }
}

const scripts: string[][][] = [];
for (const words of linesOf("sessions")) {
  if (words[0] === "table") {
    tables.set(words[1], { opcode: Number(words[2]), fields: words.slice(3).map((field) => field.split(":")) });
  } else if (words[0] === "script") {
    scripts.push([words]);
  } else {
    scripts.at(-1)?.push(words);
  }
}
for (const [title, ...steps] of scripts) {
  test(title.join(" "), async (t) => {
    const script = new Script(t, title[1] === "lobby:");
    for (const step of steps) {
      await script.run(step).catch((cause) => assert.fail(`${step.join(" ")}: ${cause}`));
    }
  });
}

test("interpolation", () => {
  let picture!: Interpolation<number>;
  for (const [verb, ...words] of linesOf("interpolation")) {
    const [first, second, third] = words.map(Number);
    if (verb === "new") {
      picture = new Interpolation(50, 100, (earlier) => earlier);
    } else if (verb === "shown") {
      picture.sample(first);
      assert.ok(Math.abs(picture.shownTick - second) < 0.01, `${words} but ${picture.shownTick}`);
    } else {
      for (let tick = first; tick <= second; tick++) {
        picture.add(tick, tick, third + (verb === "burst" ? 0 : 50 * (tick - first)));
      }
    }
  }
});

test("a wrong type of argument is refused by name", () => {
  const good = { url: "ws://game", matchId: "m", userId: 7n, token: "t" };
  for (const name of Object.keys(good)) {
    assert.throws(() => new SyncClient({ ...good, [name]: 42 }), {
      name: "TypeError",
      message: new RegExp(`^${name} `),
    });
  }
});

test("an error with no close after it ends the attempt", (t) => {
  const sockets: (FakeSocket & { onerror?: () => void })[] = [];
  const openSocket = (url: string) => sockets[sockets.push(new FakeSocket(url)) - 1] as unknown as WebSocket;
  t.mock.timers.enable({ apis: ["setInterval", "setTimeout"] });
  new SyncClient({ url: "ws://game", matchId: "m", userId: 7n, token: "t", openSocket });
  sockets[0].onerror?.();
  t.mock.timers.tick(100);
  assert.equal(sockets.length, 2);
});
