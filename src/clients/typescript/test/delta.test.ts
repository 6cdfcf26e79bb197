import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { applyDelta, crc32c, DamagedDeltaError } from "../src/delta.js";
import { Connect } from "../src/generated/connect.js";
import { Offer } from "../src/generated/offer.js";
import { Chat, encode, Opcode } from "../src/index.js";
import { FakeNetwork } from "./fake-network.js";

const STATE = 20;
const OFFER = encode((out) =>
  Offer.createOffer(out, Opcode.Offer, Offer.createDeltaOpcodesVector(out, [STATE]), 0n, 0),
);

const state = (value: number) => encode((out) => Chat.createChat(out, STATE, value)).slice();
const fromHex = (hex: string) => Uint8Array.from(Buffer.from(hex, "hex"));
const takesDeltas = (net: FakeNetwork) => Connect.getRootAsConnect(net.socket.sent[0]).takesDeltas();

/** A delta with no operations, which only its base can make into the message. */
function unchanged(message: Uint8Array, opcode = STATE): Uint8Array {
  const delta = Uint8Array.of(opcode, 0, 0xff, 0xff, 0, 0, 0, 0, message.length / 4);
  new DataView(delta.buffer).setInt32(4, crc32c(message), true);
  return delta;
}

test("the shared vectors", () => {
  const lines = readFileSync(new URL("../../../behaviour/deltas.txt", import.meta.url), "utf8").trim();
  assert.ok(lines.split("\n").length > 20);
  for (const [base, delta, expected] of lines.split("\n").map((line) => line.trim().split(" "))) {
    const apply = () => applyDelta(fromHex(base), fromHex(delta));
    if (expected === "damaged") {
      assert.throws(apply, DamagedDeltaError);
    } else {
      assert.deepEqual(apply(), fromHex(expected));
    }
  }
});

test("a delta counts as its message, whatever a listener did to the base", (t) => {
  const net = new FakeNetwork(t);
  net.socket.receive(OFFER);
  net.start().socket.receive(state(7));
  net.messages[0].fill(0);
  net.socket.receive(unchanged(state(7)));
  net.socket.receive(OFFER);
  assert.ok(takesDeltas(net));
  assert.deepEqual(net.messages[1], state(7));
  assert.equal(net.received(), 3n);
});

for (const [why, delta] of [
  ["checksum", unchanged(state(8))],
  ["not offered", unchanged(state(7), STATE + 1)],
  ["cut short", unchanged(state(7)).slice(0, 6)],
] as const) {
  test(`a damaged delta is reported, and the client resumes without them: ${why}`, (t) => {
    const report = t.mock.method(console, "error", () => {});
    const net = new FakeNetwork(t);
    net.socket.receive(OFFER);
    net.start().socket.receive(state(7));
    net.socket.receive(delta);
    assert.ok(net.socket.closed);
    assert.match(String(report.mock.calls[0].arguments[0]), new RegExp(`A delta is damaged.*${why}`));
    net.run(200);
    net.socket.open();
    assert.equal(net.messages.length, 1);
    assert.equal(Connect.getRootAsConnect(net.socket.sent[0]).received(), 2n);
    assert.ok(!takesDeltas(net));
  });
}

test("deltas can be switched off", (t) => {
  assert.ok(!takesDeltas(new FakeNetwork(t, { deltas: false }).start()));
});
