package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.Seat;
import dev.fairtick.internal.util.BufferOwner;
import dev.fairtick.internal.wire.ByteQueue;

/** One player's events for the next tick, in the order in which they happened. */
final class SeatInbox implements BufferOwner {
    private static final byte[] NO_DATA = new byte[0];

    /** Each entry is an event's code, then its data. */
    private final ByteQueue events = new ByteQueue();

    private final int limitBytes;

    /** Most ticks find nothing, and this spares them a cache miss. */
    private boolean empty = true;

    SeatInbox(int limitBytes) {
        this.limitBytes = limitBytes;
    }

    boolean isEmpty() {
        return empty;
    }

    boolean isFull() {
        return events.size() > limitBytes;
    }

    void clear() {
        events.clear();
        empty = true;
    }

    /** Throws {@link RejectedException} if so many more bytes from the client would pass the limit. */
    void requireRoom(int bytes) {
        if (events.size() + bytes > limitBytes) {
            throw new RejectedException(RejectReason.RATE_LIMITED, "Too much input for one tick");
        }
    }

    /** An event of the server's own making, which no limit may drop. Logins and ticks bound their number. */
    void report(Event event) {
        add(event, NO_DATA, 0, 0);
    }

    void report(Event event, int value) {
        empty = false;
        events.putInt(1 + Integer.BYTES);
        events.putByte(event.ordinal());
        events.putInt(value);
    }

    void drain(int seat, EventSink sink) {
        while (!events.isEmpty()) {
            int at = events.head();
            sink.take(eventAt(at), seat, events.array(), at + ByteQueue.ENTRY_OVERHEAD + 1, events.entryLength(at) - 1);
            events.dropEntry();
        }
        empty = true;
    }

    /** Whether the seat will be paused once it has had these events. */
    boolean leavesPaused(Seat seat) {
        return after(seat.isPaused(), Event.APP_PAUSED, Event.APP_RESUMED);
    }

    /** Whether the seat will be away once it has had these events. */
    boolean leavesAway(Seat seat) {
        return !seat.hasLeft()
                && (leavesPaused(seat)
                        || after(seat.isSilent(), Event.SILENT, Event.HEARD)
                        || after(!seat.isConnected(), Event.DISCONNECTED, Event.RECONNECTED));
    }

    @Override
    public long bufferedBytes() {
        return events.isEmpty() ? events.array().length : 0;
    }

    @Override
    public void shedBuffers() {
        if (events.isEmpty()) {
            events.release();
        }
    }

    private boolean after(boolean before, Event begins, Event ends) {
        boolean holds = before;
        for (int at = events.head(); at < events.tail(); at = events.nextEntry(at)) {
            Event event = eventAt(at);
            holds = event == begins || (holds && event != ends && event != Event.RECONNECTED && event != Event.RESUMED);
        }
        return holds;
    }

    private Event eventAt(int entry) {
        return Event.of(events.array()[entry + ByteQueue.ENTRY_OVERHEAD]);
    }

    void add(Event event, byte[] data, int from, int length) {
        empty = false;
        events.putInt(1 + length);
        events.putByte(event.ordinal());
        events.put(data, from, length);
    }
}
