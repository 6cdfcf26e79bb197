import assert from "node:assert/strict";
import { test } from "node:test";
import { Applied } from "../src/generated/applied.js";
import { Reply } from "../src/generated/reply.js";
import { Request } from "../src/generated/request.js";
import { Skipped } from "../src/generated/skipped.js";
import { Welcome } from "../src/generated/welcome.js";
import { encode, Opcode, Prediction, RefusalCode } from "../src/index.js";
import { bare, opcodeOf } from "../src/messages.js";
import { FakeNetwork, KEEP_ALIVE } from "./fake-network.js";

const TURNS = { turnOpcodes: [19, 21] };
const MOVE = bare(21);
const OTHER = bare(20);

const requests = (net: FakeNetwork) =>
  net.socket.sent.filter((bytes) => opcodeOf(bytes) === Opcode.Request).map((bytes) => Request.getRootAsRequest(bytes));
const stamps = (net: FakeNetwork) => requests(net).map((request) => request.seen());

test("only a move for a turn says what the game had seen", (t) => {
  const net = new FakeNetwork(t, { trackInputs: true }).start(0, TURNS);
  net.client.send(OTHER);
  net.client.send(MOVE);
  new Prediction(0, Math.max).send(net.client, MOVE, 1);
  net.client.request(MOVE, 1000);
  net.client.request(OTHER, 1000);
  assert.deepEqual(net.socket.opcodes().slice(1, 3), [20, Opcode.Request]);
  assert.deepEqual(
    requests(net).map((request) => [request.id() !== 0n, request.seen(), request.messageArray()]),
    [
      [false, 1n, MOVE],
      [false, 1n, MOVE],
      [true, 1n, MOVE],
      [true, -1n, OTHER],
    ],
  );
  assert.equal(net.client.sentCount, 5);
});

test("a move has seen all that is counted, with the message that is being handled", (t) => {
  const net = new FakeNetwork(t);
  const move = () => net.client.send(MOVE);
  net.client.on("matchSuccess", move).on("message", move);
  net.start(0, TURNS);
  for (const message of [
    encode((out) => Applied.createApplied(out, Opcode.Applied, 0n)),
    encode((out) => Reply.createReply(out, Opcode.Reply, 9n, RefusalCode.NONE, 0, 0)),
    encode((out) => Skipped.createSkipped(out, Opcode.Skipped, 5n)),
    bare(32700),
    KEEP_ALIVE,
    OTHER,
  ]) {
    net.socket.receive(message);
  }
  assert.deepEqual(stamps(net), [1n, 10n]);
});

test("a move keeps its stamp across connections, and Welcome sets the next", (t) => {
  const net = new FakeNetwork(t).start(0, TURNS);
  net.client.send(MOVE);
  net.socket.receive(OTHER);
  net.client.reconnect();
  net.client.send(MOVE);
  net.run(200);
  net.socket.open();
  net.socket.receive(encode((out) => Welcome.createWelcome(out, Opcode.Welcome, false, 0n, 40n, 0)));
  net.client.send(MOVE);
  assert.deepEqual(stamps(net), [1n, 2n, 40n]);
});

test("the size limit is for a move with its wrapping", (t) => {
  const net = new FakeNetwork(t).start(0, TURNS);
  net.client.send(MOVE);
  const wrapped = net.socket.sent[net.socket.sent.length - 1].bytes().length;
  assert.ok(net.start(wrapped, TURNS).client.send(MOVE));
  assert.ok(!net.start(wrapped - 1, TURNS).client.send(MOVE));
  assert.ok(net.client.send(OTHER));
});
