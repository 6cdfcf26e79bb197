package dev.fairtick.internal.tick;

import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Keeps all that a game writes to its spectators back for a while, so that none can tell a player what they cannot see. */
final class SpectatorDelay {
    /** An entry is the tick in which it was written, its kind, and the message. */
    private static final int TICK_AT = ByteQueue.ENTRY_OVERHEAD;

    private static final int KIND_AT = TICK_AT + Integer.BYTES;
    private static final int MESSAGE_AT = KIND_AT + Integer.BYTES;

    private final List<Member> spectators;
    private final long ticks;
    private final ByteQueue entries = new ByteQueue();

    SpectatorDelay(List<Member> spectators, long ticks) {
        this.spectators = spectators;
        this.ticks = ticks;
    }

    void add(int tick, int kind, byte[] message, int from, int length) {
        entries.putInt(MESSAGE_AT - TICK_AT + length);
        entries.putInt(tick);
        entries.putInt(kind);
        entries.put(message, from, length);
    }

    void sendDue(int tick) {
        while (!entries.isEmpty() && tick - Bytes.getInt(entries.array(), entries.head() + TICK_AT) >= ticks) {
            send(entries.head());
            entries.dropEntry();
        }
    }

    /** At the end nothing is secret. Of the states, only the last is of any use. */
    void sendRest() {
        Map<Integer, Integer> lastOfKind = new HashMap<>();
        for (int at = entries.head(); at < entries.tail(); at = entries.nextEntry(at)) {
            lastOfKind.put(kindAt(at), at);
        }
        for (int at = entries.head(); at < entries.tail(); at = entries.nextEntry(at)) {
            if (kindAt(at) == Link.RELIABLE || lastOfKind.getOrDefault(kindAt(at), -1) == at) {
                send(at);
            }
        }
        entries.release();
    }

    void transfer(StateTransfer state) {
        byte[] all = state.pass(entries.toArray());
        entries.clear();
        entries.put(all, 0, all.length);
    }

    private void send(int at) {
        for (int i = 0; i < spectators.size(); i++) {
            spectators
                    .get(i)
                    .session
                    .send(kindAt(at), entries.array(), at + MESSAGE_AT, entries.nextEntry(at) - at - MESSAGE_AT);
        }
    }

    private int kindAt(int at) {
        return Bytes.getInt(entries.array(), at + KIND_AT);
    }
}
