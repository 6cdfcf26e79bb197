package dev.fairtick.internal.tick;

import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.util.BufferOwner;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;

/** Keeps all that a game writes to its spectators back for a while, so that none can tell a player what they cannot see. */
final class SpectatorDelay implements BufferOwner {
    /** An entry is the tick in which it was written, its kind, and the message. */
    private static final int TICK_AT = ByteQueue.ENTRY_OVERHEAD;

    private static final int KIND_AT = TICK_AT + Integer.BYTES;
    private static final int MESSAGE_AT = KIND_AT + Integer.BYTES;

    interface Audience {
        void send(int kind, byte[] message, int from, int length);
    }

    private final Audience spectators;
    private final long ticks;
    private final ByteQueue entries = new ByteQueue();

    SpectatorDelay(Audience spectators, long ticks) {
        this.spectators = spectators;
        this.ticks = ticks;
    }

    void add(int tick, int kind, byte[] message, int from, int length) {
        put(entries, tick, kind, message, from, length);
    }

    void sendDue(int tick) {
        while (!entries.isEmpty() && tick - tickAt(entries.head()) >= ticks) {
            send(entries.head());
            entries.dropEntry();
        }
    }

    /** At the end nothing is secret. Of the states, only the last is of any use. */
    void sendRest() {
        IntPredicate lasts = notReplaced();
        for (int at = entries.head(); at < entries.tail(); at = entries.nextEntry(at)) {
            if (lasts.test(at)) {
                send(at);
            }
        }
        entries.release();
    }

    @Override
    public long bufferedBytes() {
        return entries.array().length;
    }

    /** Spectators who come later are owed it too. So it can only keep newcomers out. */
    @Override
    public long sheddableBytes() {
        return 0;
    }

    @Override
    public void shedBuffers() {}

    /** The states would dwarf the game's own, so of all but the last only the place is kept. */
    void transfer(StateTransfer state) {
        ByteQueue kept = new ByteQueue();
        IntPredicate lasts = notReplaced();
        for (int at = entries.head(); at < entries.tail(); at = entries.nextEntry(at)) {
            put(kept, tickAt(at), kindAt(at), entries.array(), at + MESSAGE_AT, lasts.test(at) ? lengthAt(at) : 0);
        }
        byte[] all = state.pass(kept.toArray());
        if (state.isRestoring()) {
            entries.clear();
            entries.put(all, 0, all.length);
        }
    }

    /** Tells of an entry whether no later one replaces it. */
    private IntPredicate notReplaced() {
        Map<Integer, Integer> lastOfKind = new HashMap<>();
        for (int at = entries.head(); at < entries.tail(); at = entries.nextEntry(at)) {
            lastOfKind.put(kindAt(at), at);
        }
        return at -> kindAt(at) == Link.RELIABLE || lastOfKind.getOrDefault(kindAt(at), -1) == at;
    }

    private static void put(ByteQueue out, int tick, int kind, byte[] message, int from, int length) {
        out.putInt(MESSAGE_AT - TICK_AT + length);
        out.putInt(tick);
        out.putInt(kind);
        out.put(message, from, length);
    }

    private void send(int at) {
        spectators.send(kindAt(at), entries.array(), at + MESSAGE_AT, lengthAt(at));
    }

    private int lengthAt(int at) {
        return entries.nextEntry(at) - at - MESSAGE_AT;
    }

    private int tickAt(int at) {
        return Bytes.getInt(entries.array(), at + TICK_AT);
    }

    private int kindAt(int at) {
        return Bytes.getInt(entries.array(), at + KIND_AT);
    }
}
