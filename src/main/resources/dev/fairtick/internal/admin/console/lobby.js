import { badge, clock, el, matchLink, panel, person, table } from "./page.js";

/** @typedef {{name: string, gameType: string, stake: number, waiting: number, longestWaitMs: number}} Queue */
/** @typedef {{userId: string, name: string, team: number, state: string, matchId: string}} Member */
/** @typedef {{code: string, title: string, gameType: string, seats: number, members: Member[]}} Room */

/** The queues and rooms, on the server that has the lobby. @param {{queues: Queue[], roomCount: number, rooms: Room[]}} lobby */
export function lobbyPanels({ queues, roomCount, rooms }) {
  const queueRows = queues.map((queue) => [
    queue.name,
    queue.gameType,
    queue.stake,
    queue.waiting,
    clock(queue.longestWaitMs),
  ]);
  const roomRows = rooms.map((room) => [
    el("span", {}, room.code, " ", el("bdi", {}, room.title)),
    room.gameType,
    `${room.members.length} of ${room.seats}`,
    el("div", {}, ...room.members.map(memberLine)),
  ]);
  return [
    panel("Queues", table(["Queue", "Game", "Stake", "Waiting", "Longest wait"], queueRows, "There is none")),
    panel(
      roomCount > rooms.length ? `The oldest ${rooms.length} of ${roomCount.toLocaleString("en")} rooms` : "Rooms",
      table(["Room", "Game", "Seats", "Members"], roomRows, "There is none"),
    ),
  ];
}

/** @param {Member} member */
const memberLine = ({ userId, name, team, state, matchId }) =>
  el(
    "div",
    {},
    person(userId, name),
    team > 0 ? `, team ${team} ` : " ",
    badge(state),
    matchId ? matchLink(matchId) : "",
  );

/** Why the lobby put these players together, or nothing if no queue did. @param {{userId: string, parameters: Record<string, string>}[]} players */
export function pairingPanels(players) {
  const rows = players
    .filter(({ parameters }) => "lobby.queue" in parameters)
    .map(({ userId, parameters }) => [
      userId,
      person(userId, parameters["lobby.name"]),
      parameters["lobby.queue"],
      parameters["lobby.stake"] ?? "",
      parameters["lobby.party"] ?? "",
      parameters["lobby.rating"] ?? "",
      `±${parameters["lobby.reach"]}`,
      clock(Number(parameters["lobby.waitedMillis"]), 1),
    ]);
  const headings = ["User", "Name", "Queue", "Stake", "Party no.", "Rating", "Reach", "Waited"];
  const note =
    "A party's reach grows as it waits. By default, two parties fit once their reaches meet. Parties are numbered anew for each pairing, such as each drop-in.";
  return rows.length === 0
    ? []
    : [panel("Why they were paired", table(headings, rows, ""), el("p", { className: "dim" }, note))];
}
