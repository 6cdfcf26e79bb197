import type { LobbyReply } from "./generated/lobby-reply.js";
import type { LobbyUpdate } from "./generated/lobby-update.js";
import type { RoomEntry } from "./generated/room-entry.js";

// In the order of LobbyStateCode.
const STATES = ["idle", "waiting", "offered", "starting", "inMatch"] as const;

/** All that a client knows of the lobby. */
export interface LobbyStatus {
  userId: bigint;
  /** "waiting" is in a queue, or ready in a room. "offered" waits for `accept` or `cancel`, and "starting" for others. */
  state: (typeof STATES)[number];
  /** The one that the player has asked for, or empty. */
  queue: string;
  /** For how long, when this was sent. */
  waitedMs: number;
  /** What was then left of the time to accept an offer. */
  acceptWithinMs: number;
  /** Each has the number of players who wait in it. */
  queues: { name: string; gameType: string; stake: bigint; waiting: number }[];
  room: Room | undefined;
  /** Empty outside a match. */
  matchId: string;
}

export interface Room {
  code: string;
  /** Empty for a private room. */
  title: string;
  gameType: string;
  seats: number;
  /** How many its game has, or 0. */
  teams: number;
  /** The first is its owner. Each is ready for their queue, or if that is empty, for the room's own match. */
  members: { userId: bigint; name: string; team: number; ready: boolean; queue: string; connected: boolean }[];
}

/** A public room that has a free seat. */
export interface Listing {
  code: string;
  title: string;
  gameType: string;
  players: number;
  seats: number;
}

export function statusOf(update: LobbyUpdate): LobbyStatus {
  const room = update.room();
  return {
    userId: update.userId(),
    state: STATES[update.state()] ?? "starting",
    queue: update.queue() ?? "",
    waitedMs: Number(update.waitedMillis()),
    acceptWithinMs: update.acceptMillis(),
    queues: listOf(update.queuesLength(), (i) => update.queues(i)).map((queue) => ({
      name: queue.name() ?? "",
      gameType: queue.gameType() ?? "",
      stake: queue.stake(),
      waiting: queue.waiting(),
    })),
    room: room ? roomOf(room) : undefined,
    matchId: update.matchId() ?? "",
  };
}

export function listingsOf(reply: LobbyReply): Listing[] {
  return listOf(reply.roomsLength(), (i) => reply.rooms(i)).map((room) => ({
    code: room.code() ?? "",
    title: room.title() ?? "",
    gameType: room.gameType() ?? "",
    players: room.players(),
    seats: room.seats(),
  }));
}

function roomOf(room: RoomEntry): Room {
  return {
    code: room.code() ?? "",
    title: room.title() ?? "",
    gameType: room.gameType() ?? "",
    seats: room.seats(),
    teams: room.teams(),
    members: listOf(room.membersLength(), (i) => room.members(i)).map((member) => ({
      userId: member.userId(),
      name: member.name() ?? "",
      team: member.team(),
      ready: member.ready(),
      queue: member.queue() ?? "",
      connected: member.connected(),
    })),
  };
}

const listOf = <T>(length: number, at: (index: number) => T | null): T[] =>
  Array.from({ length }, (_, index) => at(index)).filter((item) => item !== null);
