package dev.fairtick.internal.match;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.session.InputCount;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import org.jspecify.annotations.Nullable;

/** Holds one player's events on their way to the inbox, in order, each until its time. */
final class DelayLine {
    /** An entry is its time, the count of the client's messages before it or -1, an event's code, and then data. */
    private static final int COUNT_AT = ByteQueue.ENTRY_OVERHEAD + Long.BYTES;

    private static final int EVENT_AT = COUNT_AT + Long.BYTES;
    private static final int DATA_AT = EVENT_AT + 1;

    long holdNs;

    private final ByteQueue events = new ByteQueue();

    /** Whose counts the entries have. */
    private @Nullable InputCount counted;

    boolean isEmpty() {
        return events.isEmpty();
    }

    int size() {
        return events.size();
    }

    /** An event that is no counted message has no count. */
    void add(long dueNs, @Nullable InputCount inputs, Event event, byte[] data, int from, int length) {
        if (inputs != null && inputs != counted) {
            for (int at = events.head(); at < events.tail(); at = events.nextEntry(at)) {
                Bytes.putLong(events.array(), at + COUNT_AT, -1);
            }
            counted = inputs;
        }
        events.putInt(DATA_AT - ByteQueue.ENTRY_OVERHEAD + length);
        events.putLong(dueNs);
        events.putLong(inputs == null ? -1 : inputs.received());
        events.putByte(event.ordinal());
        events.put(data, from, length);
    }

    /** Adds an event that waits only for those before it. There must be some. */
    void addBehind(Event event) {
        add(Bytes.getLong(events.array(), events.head() + ByteQueue.ENTRY_OVERHEAD), null, event, events.array(), 0, 0);
    }

    void release(long cutOffNs, SeatInbox inbox) {
        while (!events.isEmpty()
                && cutOffNs - Bytes.getLong(events.array(), events.head() + ByteQueue.ENTRY_OVERHEAD) >= 0) {
            int at = events.head();
            inbox.add(
                    Event.of(events.array()[at + EVENT_AT]),
                    events.array(),
                    at + DATA_AT,
                    events.nextEntry(at) - at - DATA_AT);
            events.dropEntry();
        }
    }

    /** How many of the client's messages are through. */
    long countPassed(InputCount inputs) {
        for (int at = events.head(); at < events.tail() && inputs == counted; at = events.nextEntry(at)) {
            long before = Bytes.getLong(events.array(), at + COUNT_AT);
            if (before >= 0) {
                return before;
            }
        }
        return inputs.received();
    }
}
