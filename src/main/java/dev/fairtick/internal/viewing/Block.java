package dev.fairtick.internal.viewing;

import dev.fairtick.internal.wire.Bases;
import dev.fairtick.internal.wire.Cursor;
import dev.fairtick.internal.wire.Opcodes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads a stretch of one side's messages. It throws {@link IllegalArgumentException} for nonsense. */
final class Block {
    /** All that a client needs to begin here. */
    final List<byte[]> keyFrame = new ArrayList<>();

    private final Bases bases = new Bases();
    private final Cursor in;
    private final byte[] body;
    private final List<Integer> replaceableOpcodes;
    private int nextTick;

    /** Each message is its length and its bytes. In the body, the ticks since the last come first. */
    Block(byte[] key, byte[] body, int firstTick, List<Integer> replaceableOpcodes) {
        this.body = body;
        this.replaceableOpcodes = replaceableOpcodes;
        replaceableOpcodes.forEach(bases::keep);
        for (Cursor whole = new Cursor().over(key, 0, key.length); whole.remaining() > 0; ) {
            keyFrame.add(read(whole, key));
        }
        in = new Cursor().over(body, 0, body.length);
        nextTick = firstTick;
        passTicks();
    }

    /**
     * Moves the key frame on to this tick. As for a client that has missed messages, it has the start, and how things
     * stand.
     */
    Block skipTo(int tick, int sidesFirstTick) {
        Map<Object, byte[]> kept = new LinkedHashMap<>();
        keyFrame.forEach(message -> keep(message, kept));
        while (nextTick <= tick) {
            int at = nextTick;
            byte[] message = next();
            int opcode = opcodeOf(message);
            if (replaceableOpcodes.contains(opcode)
                    || at == tick
                    || at == sidesFirstTick
                    || !Opcodes.isForGames(opcode)) {
                keep(message, kept);
            }
        }
        keyFrame.clear();
        keyFrame.addAll(kept.values());
        return this;
    }

    /** {@link Integer#MAX_VALUE} at its end. */
    int nextTick() {
        return nextTick;
    }

    byte[] next() {
        byte[] message = read(in, body);
        passTicks();
        return message;
    }

    /** A state goes by its opcode, and so takes the earlier one out. */
    private void keep(byte[] message, Map<Object, byte[]> kept) {
        int opcode = opcodeOf(message);
        Object key = replaceableOpcodes.contains(opcode) ? opcode : message;
        kept.remove(key);
        kept.put(key, message);
    }

    private void passTicks() {
        nextTick = in.remaining() == 0 ? Integer.MAX_VALUE : nextTick + (int) in.getVarint();
    }

    private byte[] read(Cursor from, byte[] bytes) {
        long length = from.getVarint();
        return bases.expand(bytes, from.skip(length), (int) length);
    }

    private static int opcodeOf(byte[] message) {
        return Opcodes.read(message, 0, message.length);
    }
}
