// The client's side of RelayTrialTest, which starts the server and the relay and passes their ports.
import assert from "node:assert/strict";
import type { ByteBuffer } from "flatbuffers";
import { WebSocket as NodeWebSocket } from "ws";
import { Chat, type Events, encode, Opcode, Prediction, RejectCode, RejectedError, SyncClient } from "../src/index.js";
import { playInLobby } from "./lobby-trial.js";

const [relayPort, serverPort] = process.argv.slice(2);
const NOTE = 15;
const WRAP = 30_000;
const BEYOND_DOUBLES = 9_007_199_254_740_993n;

function connect(port: string, matchId: string, userId: bigint, token = "token"): SyncClient {
  const openSocket = (url: string) => new NodeWebSocket(url) as unknown as WebSocket;
  return new SyncClient({
    url: `ws://127.0.0.1:${port}`,
    matchId,
    userId,
    token,
    openSocket,
    trackInputs: matchId === "trial",
  });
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
  assert.ok(start.tickNanos() > 0 && two.tickMs === start.tickNanos() / 1e6);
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

/** The last field of the game's State: how many of the client's messages it has taken. */
function takenIn(state: ByteBuffer): number {
  const table = state.readInt32(0);
  return state.readInt32(table + state.__offset(table, 10));
}

/** The game's large message: its text follows from its number, as in Ledger. */
function isExactNote(note: ByteBuffer): boolean {
  const table = note.readInt32(0);
  const number = note.readInt32(table + note.__offset(table, 6));
  const letter = (_: unknown, at: number) => 97 + ((Math.floor((number + at) / 100) + (number >> 6) * (at % 7)) % 26);
  return (
    note.__string(table + note.__offset(table, 8)) === String.fromCharCode(...Array.from({ length: 1500 }, letter))
  );
}

async function playThroughRelay(): Promise<string> {
  const client = connect(relayPort, "trial", 1n);
  const chat = (number: number) => encode((out) => Chat.createChat(out, Opcode.Chat, number));
  const taken = new Prediction(0, (sum, input: number) => sum + input);
  const errors = new Set<number>();
  let replays = 0;
  const received: number[] = [];
  const events = new Set<string>();
  const notes: boolean[] = [];
  const answers: Promise<string>[] = [];
  let sent = 0;
  client.on("connection", (event) => events.add(event));
  client.on("message", ({ opcode, bytes }) => {
    const number = opcode === Opcode.Chat ? Chat.getRootAsChat(bytes).chatId() : undefined;
    if (opcode === NOTE) {
      notes.push(isExactNote(bytes));
      bytes.bytes().fill(0);
    } else if (number === undefined) {
      taken.correct(client, takenIn(bytes));
      errors.add(taken.state - sent);
      replays += takenIn(bytes) < sent ? 1 : 0;
    } else if (number === -1) {
      client.send(chat(-1));
    } else if (received.push(number) % 4 === 0 && taken.send(client, chat(sent % WRAP), 1)) {
      sent++;
      if (sent % 5 === 0) {
        const answer = client.request(chat(-2), 60_000, { opcode: Opcode.Chat, read: Chat.getRootAsChat });
        answers.push(
          answer.then(
            (reply) => `yes ${reply.chatId()}`,
            (refusal: Error) => refusal.message,
          ),
        );
      }
    }
  });
  await client.over;
  assert.ok(received.every((number, index) => number === index % WRAP));
  assert.deepEqual([...events].sort(), ["connected", "lost", "resumed"]);
  assert.deepEqual([...errors], [0], "no correction moves the prediction");
  assert.ok(replays > 50 && answers.length > 100);
  assert.deepEqual(
    await Promise.all(answers),
    answers.map((_, i) => `${i % 3 === 0 ? "no" : "yes"} ${i}`),
  );
  assert.ok(notes.length > 100 && notes.every(Boolean), "large messages are exact");
  return `${received.length} ${sent}`;
}

if (process.argv[2] === "lobby") {
  await playInLobby(serverPort);
} else {
  await checkLifecycle();
  console.log(await playThroughRelay());
}
