import assert from "node:assert/strict";
import { test } from "node:test";
import { Applied } from "../src/generated/applied.js";
import { Connect } from "../src/generated/connect.js";
import { KeepAlive } from "../src/generated/keep-alive.js";
import { Chat, encode, Interpolation, MatchSuccess, Opcode, Prediction } from "../src/index.js";
import { FakeNetwork } from "./fake-network.js";

const chat = (id: number) => encode((out) => Chat.createChat(out, Opcode.Chat, id));
const applied = (count: number) => encode((out) => Applied.createApplied(out, Opcode.Applied, BigInt(count)));
const line = () => new Interpolation<number>(30, 60, (earlier, later, share) => earlier + (later - earlier) * share);

test("inputs are tracked only on request", (t) => {
  const net = new FakeNetwork(t).start();
  assert.ok(!Connect.getRootAsConnect(net.socket.sent[0]).tracksInputs());
  assert.throws(() => net.client.appliedCount, /trackInputs/);
  assert.throws(() => new Prediction(0, Math.max).send(net.client, chat(1), 1), /trackInputs/);
  assert.equal(net.client.sentCount, 0);
});

test("own input shows at once, and a correction replays what the state lacks", (t) => {
  const net = new FakeNetwork(t, { trackInputs: true });
  const typed = new Prediction("", (text, letter: string) => text + letter);
  net.client.on("message", ({ bytes }) => typed.correct(net.client, `${Chat.getRootAsChat(bytes).chatId()}`));
  assert.ok(!typed.send(net.client, chat(0), "too early"));
  net.start();
  assert.ok(Connect.getRootAsConnect(net.socket.sent[0]).tracksInputs());
  typed.send(net.client, chat(0), "a");
  net.client.pause();
  typed.send(net.client, chat(0), "b");
  typed.send(net.client, chat(0), "c");
  assert.deepEqual([typed.state, net.client.sentCount], ["abc", 4]);

  const states = [2, 3, 4].map((count) => {
    net.socket.receive(applied(count));
    net.socket.receive(chat(count));
    return typed.state;
  });
  assert.deepEqual(states, ["2bc", "3c", "4"]);
  assert.equal(net.messages.length, 3);
  assert.equal(net.received(), 7n);
});

test("a prediction holds at most 2,000 inputs", (t) => {
  const net = new FakeNetwork(t, { trackInputs: true }).start();
  const count = new Prediction(0, (sum, input: number) => sum + input);
  for (let sent = 1n; sent < 2100n; sent++) {
    count.send(net.client, chat(0), 1);
    net.socket.receive(
      encode((out) => KeepAlive.createKeepAlive(out, Opcode.KeepAlive, true, sent, 0n, 0n, 0, -1, 0, 0, 0n)),
    );
  }
  assert.deepEqual([count.state, net.client.sentCount], [2000, 2000]);
});

test("estimates use the exact tick and the delay of input", (t) => {
  const net = new FakeNetwork(t).start();
  assert.equal(net.client.tickMs, 100);
  net.socket.receive(
    encode((out) =>
      MatchSuccess.createMatchSuccess(
        out,
        Opcode.MatchSuccess,
        0,
        13,
        0n,
        0,
        0,
        0,
        0,
        0,
        false,
        false,
        12_500_000,
        0,
        0,
        0,
      ),
    ),
  );
  net.stall(51);
  net.socket.receive(
    encode((out) => KeepAlive.createKeepAlive(out, Opcode.KeepAlive, true, 0n, 0n, 1000n, 0, 10, 0, 95_000, 0n)),
  );
  assert.equal(net.client.estimateServerTick(), 12);
  assert.equal(net.client.estimateInputTick(), 22);
});

test("states that arrive with jitter are drawn at an even pace, in the past", () => {
  const others = line();
  assert.equal(others.sample(0), undefined);
  assert.ok(Number.isNaN(others.shownTick));
  let next = 0;
  let last = 0;
  for (let now = 0; now < 6000; now += 10) {
    for (; next * 30 + ((next * 7) % 3) * 10 <= now; next++) {
      others.add(next, next * 30, now);
    }
    const shown = others.sample(now) ?? Number.NaN;
    assert.ok(now < 100 || (Math.abs(shown - last - 10) < 1.5 && Math.abs(now - shown - 70) <= 10), `at ${now}`);
    assert.ok(Math.abs(others.shownTick * 30 - shown) < 1e-6);
    last = shown;
  }
});

test("the picture waits when states run out, never goes back, and ignores old states", () => {
  const others = line();
  others.add(10, 10, 0);
  others.add(11, 11, 30);
  others.add(11, 99, 30);
  assert.equal(others.sample(1000), 11);
  others.add(12, 12, 1000);
  assert.equal(others.sample(1000), 11);
  assert.equal(others.sample(1045), 11.5);
  assert.throws(() => new Interpolation(0, 60, Math.max), RangeError);
});

test("an interpolation that is not drawn keeps only the newest states", () => {
  const others = line();
  for (let tick = 0; tick < 1000; tick++) {
    others.add(tick, tick, tick * 30);
  }
  assert.equal(others.sample(0), 1000 - 256);
});
