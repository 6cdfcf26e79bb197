package dev.fairtick.internal.journal;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.Cursor;

/** A view of one tick in a journal. */
public final class TickRecord {
    /** The tick's number, its checksum, its numbering, and whether it was the last. They follow its items. */
    static final int TRAILER_BYTES = 3 * Integer.BYTES + 1;

    /** An item's first byte is one of these, or an event's code. */
    static final int RECEIVED = 0x80;

    static final int STANDING = 0x81;

    /** As the first item: the record stands for so many quiet ticks in a row, each with its events. */
    static final int QUIET = 0x82;

    static final int MOST_QUIET = 1 << 16;

    /** Takes a tick's items. */
    public interface Visitor {
        default void onEvent(Event event, int seat, byte[] data, int from, int length) {}

        /**
         * This many of a client's messages are in this tick or an earlier one. Members count as before the tick:
         * players, spectators, applicants.
         */
        default void onReceived(int member, long count) {}

        /** A seat's score or quit code has changed. */
        default void onStanding(int seat, int score, int quitCode) {}
    }

    private byte[] bytes = {};
    private int from;
    private int trailer;

    void point(byte[] journal, int start, int end) {
        bytes = journal;
        from = start;
        trailer = end - TRAILER_BYTES;
        Check.range("a tick's length", trailer - from, 0, Integer.MAX_VALUE);
    }

    /** How many ticks it stands for. Its number and checksum are those of the last. */
    public int count() {
        if (from == trailer || bytes[from] != (byte) QUIET) {
            return 1;
        }
        long count = new Cursor().over(bytes, from + 1, trailer).getVarint();
        return Check.range("a run of quiet ticks", (int) Math.min(count, Integer.MAX_VALUE), 1, MOST_QUIET);
    }

    public int number() {
        return Bytes.getInt(bytes, trailer);
    }

    public int checksum() {
        return Bytes.getInt(bytes, trailer + Integer.BYTES);
    }

    /** The sum of all that was counted as sent. If a rebuild differs here, it cannot tell which messages a client has. */
    public int numbering() {
        return Bytes.getInt(bytes, trailer + 2 * Integer.BYTES);
    }

    public boolean isLast() {
        return bytes[trailer + 3 * Integer.BYTES] != 0;
    }

    /** What the game saw of the world in this tick, if it looked. */
    public WorldState world() {
        WorldState[] seen = {WorldState.EMPTY};
        visit(new Visitor() {
            @Override
            public void onEvent(Event event, int seat, byte[] data, int at, int length) {
                seen[0] = event == Event.WORLD ? WorldState.decode(data, at) : seen[0];
            }
        });
        return seen[0];
    }

    /** Throws {@link IllegalArgumentException} for an item that makes no sense. */
    public void visit(Visitor visitor) {
        Cursor in = new Cursor().over(bytes, from, trailer);
        while (in.remaining() > 0) {
            int code = in.getByte();
            int subject = (int) in.getVarint();
            if (code == RECEIVED) {
                visitor.onReceived(subject, in.getVarint());
            } else if (code == STANDING) {
                visitor.onStanding(subject, in.getInt(), in.getByte());
            } else if (code != QUIET) {
                long length = in.getVarint();
                visitor.onEvent(Event.of(code), subject, bytes, in.skip(length), (int) length);
            }
        }
    }
}
