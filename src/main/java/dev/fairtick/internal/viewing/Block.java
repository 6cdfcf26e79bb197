package dev.fairtick.internal.viewing;

import dev.fairtick.internal.wire.Bases;
import dev.fairtick.internal.wire.Cursor;
import dev.fairtick.internal.wire.Opcodes;
import java.util.ArrayList;
import java.util.List;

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
        while (nextTick <= tick) {
            int at = nextTick;
            byte[] message = next();
            int opcode = opcodeOf(message);
            boolean isState = replaceableOpcodes.contains(opcode);
            if (isState) {
                keyFrame.removeIf(earlier -> opcodeOf(earlier) == opcode);
            }
            if (isState || at == tick || at == sidesFirstTick || !Opcodes.isForGames(opcode)) {
                keyFrame.add(message);
            }
        }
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
