import { Builder, ByteBuffer, type Offset } from "flatbuffers";

/** The library's opcodes. A game's run from 13 to 31999. */
export const Opcode = {
  Connect: 1,
  KeepAlive: 2,
  ForfeitMatch: 3,
  AppPaused: 4,
  AppResumed: 5,
  MatchSuccess: 6,
  OpponentPaused: 7,
  OpponentResumed: 8,
  OpponentConnectionStatus: 9,
  PlayerReconnected: 10,
  MatchOver: 11,
  Chat: 12,
  Rejected: 32000,
  Welcome: 32001,
  Skipped: 32002,
  PlayerLeft: 32003,
  Part: 32004,
  Applied: 32005,
  Offer: 32006,
  PlayerJoined: 32007,
  Request: 32008,
  Reply: 32009,
  BotChanged: 32010,
  ReplayStatus: 32011,
  ReplayControl: 32012,
  LobbyRequest: 32013,
  LobbyReply: 32014,
  LobbyUpdate: 32015,
} as const;

export const isForGames = (opcode: number): boolean => opcode >= Opcode.Chat && opcode < Opcode.Rejected;

export function requireGamesOpcode(message: Uint8Array): void {
  if (!ArrayBuffer.isView(message)) {
    throw new TypeError("message must be a Uint8Array: build it with its class's of()");
  }
  const opcode = opcodeOf(new ByteBuffer(message));
  if (!isForGames(opcode)) {
    throw new RangeError(`The message needs a game's opcode, not ${opcode}: build it with its class's of()`);
  }
}

class MessageBuilder extends Builder {
  /** With defaults forced, the parent would write an offset to nowhere for an absent string or table. */
  override addFieldOffset(field: number, offset: Offset, absent: Offset): void {
    if (offset !== absent) {
      super.addFieldOffset(field, offset, absent);
    }
  }
}

/** Builds one message whose class does not come from Fairtick's build step, with its opcode written out. */
export function encode(createRoot: (out: Builder) => Offset): Uint8Array {
  const out = new MessageBuilder(128);
  out.forceDefaults(true);
  out.finish(createRoot(out));
  return out.asUint8Array();
}

/** A message that has nothing but its opcode. */
export function bare(opcode: number): Uint8Array {
  return encode((out) => {
    out.startObject(1);
    out.addFieldInt16(0, opcode, 0);
    return out.endObject();
  });
}

/** Field 0 of the root table, or 0 where that is absent. */
export function opcodeOf(message: ByteBuffer): number {
  const table = message.readInt32(0);
  const field = message.__offset(table, 4);
  return field === 0 ? 0 : message.readInt16(table + field);
}
