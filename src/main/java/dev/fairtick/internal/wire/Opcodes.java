package dev.fairtick.internal.wire;

import dev.fairtick.protocol.Chat;

/** Finds a message's type before anything else about it is known. */
public final class Opcodes {
    /** The bytes are not a FlatBuffers table at all. Outside the range of a short. */
    public static final int MALFORMED = Integer.MIN_VALUE;

    public static final int FIRST_OF_GAMES = 13;
    public static final int LAST_OF_GAMES = 31999;

    private Opcodes() {}

    /** Whether a game may handle and write this opcode. Chat is the library's table but the game's business. */
    public static boolean isForGames(int opcode) {
        return opcode == Chat.OPCODE || (opcode >= FIRST_OF_GAMES && opcode <= LAST_OF_GAMES);
    }

    /** Returns field 0 of the root table, 0 where it is absent, or {@link #MALFORMED}. */
    public static int read(byte[] bytes, int from, int length) {
        if (length < 8) {
            return MALFORMED;
        }
        int table = Bytes.getInt(bytes, from);
        if (table < 4 || table > length - 4) {
            return MALFORMED;
        }
        long vtable = (long) table - Bytes.getInt(bytes, from + table);
        if (vtable < 0 || vtable > length - 4) {
            return MALFORMED;
        }
        int vtableAt = from + (int) vtable;
        int vtableSize = Bytes.getShort(bytes, vtableAt);
        if (vtableSize < 4 || vtableSize % 2 != 0 || vtable + vtableSize > length) {
            return MALFORMED;
        }
        int field = vtableSize > 4 ? Bytes.getShort(bytes, vtableAt + 4) : 0;
        if (field < 0 || field > length - 2 - table) {
            return MALFORMED;
        }
        return field == 0 ? 0 : Bytes.getShort(bytes, from + table + field);
    }
}
