import assert from "node:assert/strict";
import { test } from "node:test";
import { Connect } from "../src/generated/connect.js";
import { KeepAlive } from "../src/generated/keep-alive.js";
import { Part } from "../src/generated/part.js";
import { Rejected } from "../src/generated/rejected.js";
import { Welcome } from "../src/generated/welcome.js";
import { encode, Opcode, RejectCode } from "../src/index.js";
import { askForParts } from "../src/parts.js";
import { FakeNetwork, KEEP_ALIVE } from "./fake-network.js";

function level(bytes: number): Uint8Array {
  const content = Uint8Array.from({ length: bytes }, (_, index) => index % 251);
  return encode((out) => Part.createPart(out, 20, 0, Part.createBytesVector(out, content)));
}

function part(total: number, piece: Uint8Array): Uint8Array {
  return encode((out) => Part.createPart(out, Opcode.Part, total, Part.createBytesVector(out, piece)));
}

function replaced(retry: boolean): Uint8Array {
  return encode((out) => Rejected.createRejected(out, Opcode.Rejected, RejectCode.REPLACED, 0, retry, 0));
}

function moved(address: string): Uint8Array {
  return encode((out) =>
    Rejected.createRejected(out, Opcode.Rejected, RejectCode.MOVED, 0, true, out.createString(address)),
  );
}

test("servers are tried in turn, and a match is followed to where it has moved", (t) => {
  const net = new FakeNetwork(t, { otherUrls: ["ws://second.test/play"] });
  net.socket.onclose?.({ code: 1006 });
  net.run(100);
  net.start().socket.receive(moved("[::1]:7"));
  net.run(100);
  net.start().socket.receive(moved("elsewhere.test/?:1"));
  net.run(200);
  net.socket.onclose?.({ code: 1006 });
  net.run(100);
  assert.deepEqual(
    net.sockets.map((socket) => socket.url.replace("?parts=1", "")),
    ["ws://game.test", "ws://second.test/play", "ws://[::1]:7/play", "ws://[::1]:7/play", "ws://game.test"],
  );
});

test("servers that send a client back and forth do not make it spin", async (t) => {
  const net = new FakeNetwork(t, { giveUpAfterMs: 20_000 });
  t.mock.method(Math, "random", () => 0.5);
  for (let round = 0; round < 300; round++) {
    net.socket.receive(moved("game.test:1"));
    net.run(100);
  }
  assert.ok(net.sockets.length < 40);
  await assert.rejects(net.client.over, { reason: RejectCode.MOVED });
});

test("the URL asks for parts and keeps its own query", (t) => {
  assert.equal(new FakeNetwork(t).socket.url, "ws://game.test?parts=1");
  assert.equal(askForParts("wss://[::1]:1/a?b=c%20d&e#f?"), "wss://[::1]:1/a?b=c%20d&e&parts=1#f?");
});

test("parts keep a slow link alive, and count as one message", (t) => {
  const net = new FakeNetwork(t).start();
  const whole = level(20_000);
  for (let at = 0; at < whole.length; at += 2048) {
    net.run(1500);
    net.socket.receive(part(whole.length, whole.subarray(at, at + 2048)));
  }
  net.socket.receive(whole);
  assert.deepEqual(net.messages, [whole, whole]);
  assert.equal(net.received(), 3n);
  assert.equal(net.sockets.length, 1);
});

test("parts that do not fit drop the link, and leave nothing behind for the next", (t) => {
  const net = new FakeNetwork(t).start();
  const ten = new Uint8Array(10);
  for (const messages of [
    [part(2 ** 30, ten)],
    [part(-1, ten)],
    [part(20, new Uint8Array(0))],
    [part(20, ten).slice(0, -8)],
    [part(15, ten), part(15, ten)],
    [part(30, ten), part(20, ten)],
    [part(30, ten), KEEP_ALIVE],
  ]) {
    for (const message of messages) {
      assert.ok(!net.socket.closed);
      net.socket.receive(message);
    }
    assert.ok(net.socket.closed);
    net.run(200);
    net.socket.welcome();
  }
  assert.deepEqual(net.messages, []);
});

test("a silent link is dropped after three seconds", (t) => {
  const net = new FakeNetwork(t).start();
  net.run(3000);
  assert.ok(!net.sockets[0].closed);
  net.run(200);
  assert.ok(net.sockets[0].closed);
});

test("a throttled tab still notices a dead link", (t) => {
  const net = new FakeNetwork(t).start();
  for (let second = 0; second < 5; second++) {
    net.stall(900);
    net.run(100);
  }
  assert.ok(net.sockets[0].closed);
});

test("a busy listener or a suspended process keeps its link", (t) => {
  const net = new FakeNetwork(t).start();
  net.client.on("message", () => net.stall(3500));
  net.socket.receive(level(1));
  net.run(100);
  net.socket.receive(KEEP_ALIVE);
  net.run(2900);
  net.stall(600_000);
  net.run(100);
  net.socket.receive(KEEP_ALIVE);
  net.run(1000);
  assert.ok(!net.sockets[0].closed);
});

test("a stall uses up neither the time to open nor the time to give up", (t) => {
  const net = new FakeNetwork(t);
  net.stall(600_000);
  net.run(500);
  assert.ok(!net.socket.closed);
  net.socket.onclose?.({ code: 1006 });
  net.run(200);
  assert.equal(net.sockets.length, 2);
});

test("a client that is awake gives up in time", async (t) => {
  const net = new FakeNetwork(t, { giveUpAfterMs: 10_000 });
  net.run(31_000);
  await assert.rejects(net.client.over, /silent/);
});

test("a client's patience does not run while its match is parked", (t) => {
  const net = new FakeNetwork(t, { giveUpAfterMs: 10_000 });
  net.socket.open();
  for (let second = 0; second < 30; second++) {
    net.socket.receive(
      encode((out) => KeepAlive.createKeepAlive(out, Opcode.KeepAlive, false, 0n, 0n, 0n, 0, -1, 0, 0, 0n)),
    );
    net.run(1000);
  }
  net.socket.onclose?.({ code: 1006 });
  net.run(200);
  assert.equal(net.sockets.length, 2);
});

test("send refuses what is over the server's limit, if it names one", (t) => {
  const net = new FakeNetwork(t).start(level(100).length);
  assert.ok(net.client.send(level(100)));
  assert.ok(!net.client.send(level(104)));
  assert.deepEqual(net.socket.opcodes(), [Opcode.Connect, 20]);
  net.start(0);
  assert.ok(net.client.send(level(50_000)));
});

test("a spectator cannot send, and is told so once", async (t) => {
  const logged = t.mock.method(console, "error", () => {});
  const net = new FakeNetwork(t).start(0, { spectator: true });
  assert.deepEqual([net.client.send(level(1)), net.client.send(level(1))], [false, false]);
  await assert.rejects(net.client.request(level(1), 1000), { name: "Error", message: /is a spectator/ });
  assert.equal(net.client.sentCount, 0);
  net.client.pause();
  net.client.resume();
  net.client.forfeit();
  assert.ok(!net.socket.closed);
  assert.equal(logged.mock.calls.filter((call) => /spectator cannot send/.test(call.arguments[0])).length, 1);
});

test("resume() around a Welcome has the last word", (t) => {
  const net = new FakeNetwork(t).start();
  net.client.pause();
  net.client.on("connection", (event) => event === "resumed" && net.client.resume());
  net.client.reconnect();
  net.run(200);
  net.socket.welcome();
  assert.equal(net.socket.opcodes().at(-1), Opcode.AppResumed);
});

test("a Welcome is first answered with how much was made offline", (t) => {
  const net = new FakeNetwork(t).start();
  net.client.send(level(1));
  net.client.send(level(1));
  net.socket.receive(
    encode((out) => KeepAlive.createKeepAlive(out, Opcode.KeepAlive, true, 1n, 0n, 0n, 0, -1, 0, 0, 0n)),
  );
  net.client.reconnect();
  net.client.send(level(1));
  net.client.pause();
  net.run(200);
  net.socket.open();
  net.client.send(level(1));
  net.socket.receive(encode((out) => Welcome.createWelcome(out, Opcode.Welcome, true, 1n, 0n, 0)));
  assert.equal(Connect.getRootAsConnect(net.socket.sent[0]).sent(), 2n);
  assert.equal(KeepAlive.getRootAsKeepAlive(net.socket.sent[1]).queued(), 5n);
});

test("Connect gives the client's age, whichever clock has missed some of it", (t) => {
  let wall = 1e12;
  t.mock.method(Date, "now", () => wall);
  const net = new FakeNetwork(t).start();
  const ages = [0, 600_000, -3_600_000, 2 ** 32].map((jump) => {
    wall += jump;
    net.client.reconnect();
    net.run(200);
    net.socket.welcome();
    return Connect.getRootAsConnect(net.socket.sent[0]).ageMillis();
  });
  assert.deepEqual(ages, [200, 600_000, 600, 2 ** 31 - 1]);
});

test("an abandoned attempt sends nothing, and its late events are ignored", (t) => {
  const net = new FakeNetwork(t);
  const { onopen, onmessage, onclose } = net.socket;
  net.client.reconnect();
  net.run(200);
  net.start();
  onopen?.();
  onmessage?.({ data: replaced(false).slice().buffer });
  onclose?.({ code: 1006 });
  assert.deepEqual(net.sockets[0].opcodes(), []);
  assert.deepEqual(net.sockets[1].opcodes(), [Opcode.Connect]);
  assert.ok(!net.sockets[1].closed);
});

test("REPLACED is final only without the retry flag", async (t) => {
  const net = new FakeNetwork(t).start();
  net.socket.receive(replaced(true));
  net.run(200);
  assert.equal(net.sockets.length, 2);
  net.socket.receive(replaced(false));
  await assert.rejects(net.client.over, { reason: RejectCode.REPLACED });
});

test("unreadable messages and failing listeners cost neither the link nor the count", async (t) => {
  const logged = t.mock.method(console, "error", () => {});
  const net = new FakeNetwork(t).start();
  net.client.on("message", () => assert.fail("at once")).on("message", async () => assert.fail("later"));
  net.socket.receive(new Uint8Array([255, 255, 255, 127]));
  net.socket.receive(level(1));
  assert.equal(net.received(), 3n);
  assert.deepEqual(net.messages, [level(1)]);
  await new Promise(setImmediate);
  assert.equal(logged.mock.calls.filter((call) => /listener/.test(call.arguments[0])).length, 2);
});
