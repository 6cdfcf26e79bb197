// The client's side of RelayTrialTest, which starts the server and the relay and passes their ports.
import assert from "node:assert/strict";
import { WebSocket as NodeWebSocket } from "ws";
import { Chat, type Events, encode, Opcode, RejectCode, RejectedError, SyncClient } from "../src/index.js";

const [relayPort, serverPort] = process.argv.slice(2);
const WRAP = 30_000;
const BEYOND_DOUBLES = 9_007_199_254_740_993n;

function connect(port: string, matchId: string, userId: bigint, token = "token"): SyncClient {
  const openSocket = (url: string) => new NodeWebSocket(url) as unknown as WebSocket;
  return new SyncClient({ url: `ws://127.0.0.1:${port}`, matchId, userId, token, openSocket });
}

function next<E extends keyof Events>(client: SyncClient, name: E): Promise<Events[E]> {
  return new Promise((resolve) => client.on(name, resolve));
}

async function checkLifecycle(): Promise<void> {
  await assert.rejects(
    connect(serverPort, "refused", 1n, "wrong").over,
    (error) => error instanceof RejectedError && error.reason === RejectCode.BAD_TICKET,
  );
  const one = connect(serverPort, "pair", BEYOND_DOUBLES);
  const two = connect(serverPort, "pair", 2n);
  const [start] = await Promise.all([next(two, "matchSuccess"), next(one, "matchSuccess")]);
  assert.equal(start.opponentUserId(), BEYOND_DOUBLES);
  one.pause();
  assert.equal((await next(two, "opponentPaused")).userId(), BEYOND_DOUBLES);
  one.reconnect();
  await next(two, "playerReconnected").then(() => next(two, "opponentPaused"));
  one.resume();
  await next(two, "opponentResumed");
  while (two.estimateInputTick() === undefined) {
    await next(two, "message");
  }
  assert.ok(
    (two.estimateInputTick() ?? 0) >= (two.estimateServerTick() ?? Number.NaN) - 1 && two.roundTripMs !== undefined,
  );
  one.forfeit();
  assert.equal((await two.over).forfeitingPlayer(), BEYOND_DOUBLES);
  await one.over;
}

async function playThroughRelay(): Promise<string> {
  const client = connect(relayPort, "trial", 1n);
  const say = (number: number) => client.send(encode((out) => Chat.createChat(out, Opcode.Chat, number)));
  const received: number[] = [];
  const events = new Set<string>();
  let sent = 0;
  client.on("connection", (event) => events.add(event));
  client.on("message", ({ opcode, bytes }) => {
    const number = opcode === Opcode.Chat ? Chat.getRootAsChat(bytes).chatId() : undefined;
    if (number === -1) {
      say(-1);
    } else if (number !== undefined && received.push(number) % 4 === 0 && say(sent % WRAP)) {
      sent++;
    }
  });
  await client.over;
  assert.ok(received.every((number, index) => number === index % WRAP));
  assert.deepEqual([...events].sort(), ["connected", "lost", "resumed"]);
  return `${received.length} ${sent}`;
}

await checkLifecycle();
console.log(await playThroughRelay());
