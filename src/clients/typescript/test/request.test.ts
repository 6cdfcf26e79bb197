import assert from "node:assert/strict";
import { test } from "node:test";
import { PlayerJoined } from "../src/generated/player-joined.js";
import { Reply } from "../src/generated/reply.js";
import { Request } from "../src/generated/request.js";
import { Chat, encode, Opcode, RefusalCode } from "../src/index.js";
import { bare, opcodeOf } from "../src/messages.js";
import { FakeNetwork } from "./fake-network.js";

const CHAT = { opcode: Opcode.Chat, read: Chat.getRootAsChat };
const chat = (number: number) => encode((out) => Chat.createChat(out, Opcode.Chat, number));

function answer(net: FakeNetwork, index: number, refusal: RefusalCode, text?: string, message?: Uint8Array): void {
  const sent = net.socket.sent.filter((bytes) => opcodeOf(bytes) === Opcode.Request)[index];
  const id = Request.getRootAsRequest(sent).id();
  net.socket.receive(
    encode((out) =>
      Reply.createReply(
        out,
        Opcode.Reply,
        id,
        refusal,
        out.createString(text),
        message ? Reply.createMessageVector(out, message) : 0,
      ),
    ),
  );
}

test("each request gets its own answer, in any order", async (t) => {
  const net = new FakeNetwork(t).start();
  const typed = net.client.request(chat(1), 1000, CHAT);
  const refused = net.client.request(chat(2), 1000, CHAT);
  const other = net.client.request(chat(3), 1000, CHAT);
  const taken = net.client.request(chat(4), 1000);
  answer(net, 3, RefusalCode.NONE);
  answer(net, 2, RefusalCode.NONE, undefined, bare(20));
  answer(net, 1, RefusalCode.OUT_OF_TURN, "Wait");
  answer(net, 0, RefusalCode.NONE, undefined, chat(7));

  await assert.rejects(refused, { name: "RefusedError", reason: RefusalCode.OUT_OF_TURN, message: "Wait" });
  await assert.rejects(other, /no answer with opcode 12/);
  assert.equal((await typed).chatId(), 7);
  assert.equal(await taken, undefined);
  assert.deepEqual(net.messages, []);
});

test("a request fails before the start, at its time limit and at the end", async (t) => {
  const net = new FakeNetwork(t);
  await assert.rejects(net.client.request(chat(1), 1000), /not sent/);
  const hasty = net.start().client.request(chat(1), 500);
  const patient = net.client.request(chat(1), 600);
  net.run(500);
  answer(net, 0, RefusalCode.NONE);
  net.client.close();

  await assert.rejects(hasty, { name: "TimeoutError" });
  await assert.rejects(patient, /ended/);
});

test("a refusal may be for a pause", async (t) => {
  const net = new FakeNetwork(t).start();
  const refused = net.client.request(chat(1), 1000);
  answer(net, 0, RefusalCode.PAUSED);
  await assert.rejects(refused, { name: "RefusedError", reason: 4, message: "PAUSED" });
});

test("a newcomer is announced", (t) => {
  const joined: [bigint, number][] = [];
  const net = new FakeNetwork(t).start();
  net.client.on("playerJoined", (player) => joined.push([player.userId(), player.team()]));
  net.socket.receive(encode((out) => PlayerJoined.createPlayerJoined(out, Opcode.PlayerJoined, 7n, 2)));
  assert.deepEqual(joined, [[7n, 2]]);
});
