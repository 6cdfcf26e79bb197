package dev.fairtick.internal.wire;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** A reader's last message of each opcode that may come as a delta. */
public final class Bases {
    private final Map<Integer, byte[]> byOpcode = new HashMap<>();

    public void keep(int opcode) {
        byOpcode.put(opcode, new byte[0]);
    }

    /** Returns the whole message, as an array of its own. */
    public byte[] expand(byte[] bytes, int from, int length) throws IllegalArgumentException {
        boolean isDelta = Delta.isDelta(bytes, from, length);
        int opcode = isDelta ? Delta.opcodeOf(bytes, from) : Opcodes.read(bytes, from, length);
        byte[] base = byOpcode.get(opcode);
        if (isDelta && base == null) {
            throw new IllegalArgumentException("its opcode was not offered");
        }
        byte[] message = base != null && isDelta
                ? Delta.apply(base, bytes, from, length)
                : Arrays.copyOfRange(bytes, from, from + length);
        if (base != null) {
            // A handler may change what it is given.
            byOpcode.put(opcode, message.clone());
        }
        return message;
    }
}
