// The client's side of LobbyTrialTest, which passes the server's port, and restarts the server when it is asked to.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { WebSocket as NodeWebSocket } from "ws";
import { LobbyClient, LobbyCode, type LobbyError, type SyncClient } from "../src/index.js";

class Guest {
  readonly lobby: LobbyClient;
  match: SyncClient | undefined;
  notice: LobbyError | undefined;
  hasResynced = false;
  started = 0;
  ended = 0;

  constructor(port: string, token: string) {
    const openSocket = (url: string) => new NodeWebSocket(url) as unknown as WebSocket;
    this.lobby = new LobbyClient({ url: `ws://127.0.0.1:${port}`, token, openSocket })
      .on("notice", (notice) => {
        this.notice = notice;
      })
      .on("connection", (event) => {
        this.hasResynced ||= event === "resynced";
      })
      .on("match", (match) => {
        this.match = match.on("matchSuccess", () => this.started++).on("matchOver", () => this.ended++);
      });
  }
}

async function until(condition: () => boolean): Promise<void> {
  while (!condition()) {
    await sleep(1);
  }
}

export async function playInLobby(port: string): Promise<void> {
  const token = LobbyClient.guestToken("<b>é");
  let one = new Guest(port, token);
  const two = new Guest(port, LobbyClient.guestToken("two"));
  const both = (condition: (guest: Guest) => boolean) => until(() => condition(one) && condition(two));
  const finish = (count: number) => {
    one.match?.forfeit();
    return both((guest) => guest.ended === count && guest.lobby.status?.state === "idle");
  };
  await assert.rejects(one.lobby.queue("none"), { reason: LobbyCode.NOT_FOUND });
  await one.lobby.queue("duel");
  await until(() => two.lobby.status?.queues[0].waiting === 1);
  assert.equal(await one.lobby.cancel(), undefined);

  await Promise.all([one.lobby.queue("duel"), two.lobby.queue("duel")]);
  await both((guest) => guest.lobby.status?.state === "offered" && guest.lobby.status.acceptWithinMs > 0);
  await Promise.all([one.lobby.accept(), two.lobby.accept()]);
  await both((guest) => guest.started === 1);
  assert.equal(await one.lobby.cancel(), one.match);
  const closed = one.match;
  closed?.close();
  assert.ok((await one.lobby.cancel()) === one.match && one.match !== closed);
  one.lobby.close();
  one.match?.close();
  await assert.rejects(one.lobby.ready(), /closed/);
  one = new Guest(port, token);
  await until(() => one.started === 1);
  assert.equal(one.match?.matchId, two.match?.matchId);
  await finish(1);

  const { code } = await one.lobby.createRoom("", "Open to all");
  assert.deepEqual(
    (await two.lobby.listRooms()).map((room) => room.code),
    [code],
  );
  const joined = await two.lobby.joinRoom(code.toLowerCase());
  assert.equal(joined.members[0].name, "<b>é");
  await one.lobby.ready();
  console.log("restart");
  await both((guest) => guest.hasResynced);
  await two.lobby.ready();
  await both((guest) => guest.started === 2);
  await finish(2);
  assert.equal(two.lobby.status?.room?.code, code);
  await one.lobby.kick(joined.members[1].userId);
  await until(() => two.notice?.reason === LobbyCode.KICKED && !two.lobby.status?.room);
  await one.lobby.leaveRoom();
  await assert.rejects(one.lobby.pickTeam(1), { reason: LobbyCode.NOT_FOUND });
  one.lobby.close();
  two.lobby.close();
}
