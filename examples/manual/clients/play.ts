// The manual's code for the TypeScript client. CI runs it against "examples/run auction".
import { LobbyClient, type LobbyStatus, OutcomeCode, SyncClient } from "@fairtick/client";
import { WebSocket } from "ws";
import { Audit, Bid, Lot, Purse } from "./messages/index.ts";

/** Two guests meet in a queue and two in a room, and one watches a replay. */
export async function play(url: string): Promise<string> {
  // Node.js 20 has none.
  Object.assign(globalThis, { WebSocket });
  const seen: unknown[] = [];
  let draw = (lot: Lot): unknown => seen.push(lot.price());
  const showMenu = (status: LobbyStatus) => status.state === "inMatch" && seen.push(status.state);
  const guest = () => new LobbyClient({ url, token: LobbyClient.guestToken("Rival") });

  const lobby = new LobbyClient({ url, token: LobbyClient.guestToken("Guest") })
    .on("status", showMenu)
    .on("match", (match) => match.on(Lot, (lot) => draw(lot)));
  await lobby.queue("quick");

  const started = new Promise<SyncClient>((resolve) =>
    lobby.on("match", (match) => match.on("matchSuccess", () => resolve(match))),
  );
  const friend = guest();
  await friend.queue("quick");
  const match = await started;

  match.send(Bid.of(5));
  const purse = await match.request(Audit.of(), 5000, Purse);
  match.forfeit();
  const over = await match.over;

  const { matchId, userId, token } = match;
  const replayed = new Promise((resolve) => {
    draw = (lot) => lot.price() === 5 && resolve("replayed");
  });
  const viewer = new SyncClient({ url, matchId, userId, token, watchReplay: true }).on(Lot, draw);
  viewer.setReplaySpeed(4);
  seen.push(await replayed);
  viewer.close();
  lobby.close();
  friend.close();

  seen.push(await meet(guest(), guest()));
  return `${OutcomeCode[over.outcome()]} ${purse.coins()} ${seen.slice(-4).join(" ")}`;
}

async function meet(lobby: LobbyClient, friend: LobbyClient): Promise<string> {
  const matches = [lobby, friend].map((each) => new Promise<SyncClient>((resolve) => each.on("match", resolve)));
  const room = await lobby.createRoom();
  await friend.joinRoom(room.code);
  await Promise.all([lobby.ready(), friend.ready()]);
  for (const client of [...(await Promise.all(matches)), lobby, friend]) {
    client.close();
  }
  return "met";
}
