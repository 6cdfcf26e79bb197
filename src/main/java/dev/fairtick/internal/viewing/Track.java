package dev.fairtick.internal.viewing;

import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.DeltaEncoder;
import dev.fairtick.internal.wire.Opcodes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Writes one side's messages, a {@link Block} at a time. */
final class Track {
    /** A viewer keeps a block in memory, and a seek decodes it. */
    private static final int BLOCK_BYTES = 16 << 10;

    private static final int DECODED_BYTES = 1 << 20;

    /** So that key frames are a small part of the file. */
    private static final int BODY_PER_KEY = 4;

    final ByteQueue key = new ByteQueue();
    final ByteQueue body = new ByteQueue();

    private final List<Integer> replaceableOpcodes;
    private final DeltaEncoder encoder;
    private final int firstTick;

    /** What the game wrote in this side's first tick, such as a level. No later message makes up for it. */
    private final List<byte[]> opening = new ArrayList<>();

    private final Map<Integer, ByteQueue> states = new TreeMap<>();
    private final ByteQueue delta = new ByteQueue();
    private int lastTick;
    private long decodedBytes;

    Track(List<Integer> replaceableOpcodes, DeltaEncoder encoder, int firstTick) {
        this.replaceableOpcodes = replaceableOpcodes;
        this.encoder = encoder;
        this.firstTick = firstTick;
    }

    /** The introduction is the library's own part of the key frame. */
    void beginBlock(int tick, List<byte[]> introduction) {
        key.clear();
        body.clear();
        introduction.forEach(message -> put(key, message));
        opening.forEach(message -> put(key, message));
        states.values().forEach(state -> put(key, state.toArray()));
        lastTick = tick;
        decodedBytes = 0;
    }

    void add(int tick, byte[] message) {
        int opcode = Opcodes.read(message, 0, message.length);
        byte[] stored = message;
        if (replaceableOpcodes.contains(opcode)) {
            ByteQueue state = new ByteQueue();
            state.put(message, 0, message.length);
            ByteQueue base = states.put(opcode, state);
            stored = base != null && encoder.encode(base, state, delta) ? delta.toArray() : message;
        } else if (tick == firstTick && Opcodes.isForGames(opcode)) {
            opening.add(message);
        }
        body.putVarint(tick - lastTick);
        put(body, stored);
        lastTick = tick;
        decodedBytes += message.length;
    }

    boolean isFull() {
        long least = (long) BODY_PER_KEY * key.size();
        return body.size() >= Math.max(BLOCK_BYTES, least) || decodedBytes >= Math.max(DECODED_BYTES, 64 * least);
    }

    private static void put(ByteQueue out, byte[] message) {
        out.putVarint(message.length);
        out.put(message, 0, message.length);
    }
}
