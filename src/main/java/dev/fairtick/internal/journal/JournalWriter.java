package dev.fairtick.internal.journal;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.store.Commits;
import dev.fairtick.internal.store.Records;
import dev.fairtick.internal.wire.ByteQueue;
import org.jspecify.annotations.Nullable;

/** Writes one match's journal, and knows how much of it is stored. docs/reference/formats.md has the layout. */
public final class JournalWriter implements Commits.Waiter {
    private final Commits commits;
    private final Commits.Keeps keeps;
    private final ByteQueue body;
    private final long key;
    private long position;
    private long lastBatch;
    private long storedBatch;
    private Commits.@Nullable Waiter listener;

    /** The quiet ticks that are yet to be written, as one record before the next. */
    private int quietTicks;

    private int lastQuietTick;
    private long quietExcused;
    private int quietChecksum;
    private int quietNumbering;

    /** The position is the journal's size so far. */
    public JournalWriter(Commits commits, long key, long position) {
        this.commits = commits;
        this.key = key;
        this.position = position;
        keeps = commits.keeps();
        body = commits.scratch();
    }

    /** For a match of which nothing is kept. */
    public static JournalWriter discarding() {
        return new JournalWriter(new Nowhere(new ByteQueue()), 0, 0);
    }

    /** If not, it is not worth writing any. */
    public boolean keepsTicks() {
        return keeps != Commits.Keeps.NOTHING;
    }

    /** Whether the match can go on from it, so that clients may see only what is stored. */
    public boolean isDurable() {
        return keeps == Commits.Keeps.EVERYTHING;
    }

    /** The one who hears whenever more is stored. */
    public void setListener(Commits.@Nullable Waiter waiter) {
        listener = waiter;
    }

    /** Runs the action once all is stored, in place of the listener. There must be something to wait for. */
    public void whenStored(Runnable action) {
        listener = (batch, nowNs) -> {
            if (isStored()) {
                listener = null;
                action.run();
            }
        };
    }

    public long key() {
        return key;
    }

    /** The batch that holds the latest record. */
    public long lastBatch() {
        return lastBatch;
    }

    public boolean isStored() {
        return storedBatch >= lastBatch;
    }

    public void write(RecordKind kind, MatchSetup setup) {
        if (keepsTicks()) {
            write(kind, Format.header(setup));
        }
    }

    public void write(Join join) {
        if (isDurable()) {
            write(RecordKind.JOINED, join.encode());
        }
    }

    /** A journal has it twice, so that no one fault of the disk can change what players were told. */
    public void writeEnd(MatchSetup setup, Result result) {
        for (int copies = isDurable() ? 2 : keepsTicks() ? 1 : 0; copies > 0; copies--) {
            write(RecordKind.STARTED, setup);
            write(RecordKind.ENDED, ResultFormat.write(result));
        }
    }

    public void write(RecordKind kind, long number) {
        begin(kind);
        body.putLong(number);
        seal();
    }

    public void write(RecordKind kind, byte... content) {
        begin(kind);
        body.put(content, 0, content.length);
        seal();
    }

    /** No other journal may write until the tick is ended. */
    public void beginTick() {
        begin(RecordKind.TICK);
    }

    public void event(Event event, int seat, byte[] data, int from, int length) {
        item(event.ordinal(), seat);
        body.putVarint(length);
        body.put(data, from, length);
    }

    public void received(int member, long count) {
        item(TickRecord.RECEIVED, member);
        body.putVarint(count);
    }

    public void standing(int seat, int score, int quitCode) {
        item(TickRecord.STANDING, seat);
        body.putInt(score);
        body.putByte(quitCode);
    }

    public void endTick(int tick, int checksum, int numbering, boolean isLast) {
        putTrailer(tick, checksum, numbering, isLast);
        seal();
    }

    /**
     * Ends a tick whose only events excuse these seats, and of which nobody has seen anything.
     *
     * @return how many such ticks are not written now
     */
    public int endQuietTick(int tick, long excusedSeats, int checksum, int numbering) {
        if (tick != lastQuietTick + 1 || excusedSeats != quietExcused || quietTicks == TickRecord.MOST_QUIET) {
            flush();
        }
        lastQuietTick = tick;
        quietExcused = excusedSeats;
        quietChecksum = checksum;
        quietNumbering = numbering;
        return ++quietTicks;
    }

    /** Writes the quiet ticks. Not for the middle of a tick. */
    public void flush() {
        if (quietTicks > 0) {
            body.clear();
            addQuietTicks();
        }
    }

    @Override
    public void onStored(long batch, long nowNs) {
        storedBatch = batch;
        if (listener != null) {
            listener.onStored(batch, nowNs);
        }
    }

    private void begin(RecordKind kind) {
        body.clear();
        body.putByte(kind.ordinal());
    }

    private void item(int code, int subject) {
        body.putByte(code);
        body.putVarint(subject);
    }

    private void putTrailer(int tick, int checksum, int numbering, boolean isLast) {
        body.putInt(tick);
        body.putInt(checksum);
        body.putInt(numbering);
        body.putByte(isLast ? 1 : 0);
    }

    private void seal() {
        int length = body.size();
        if (quietTicks > 0) {
            addQuietTicks();
        }
        add(0, length);
    }

    /** It leaves what the body has so far. */
    private void addQuietTicks() {
        int from = body.size();
        body.putByte(RecordKind.TICK.ordinal());
        item(TickRecord.QUIET, quietTicks);
        for (long seats = quietExcused; seats != 0; seats &= seats - 1) {
            item(Event.EXCUSED.ordinal(), Long.numberOfTrailingZeros(seats));
            body.putVarint(0);
        }
        putTrailer(lastQuietTick, quietChecksum, quietNumbering, false);
        quietTicks = 0;
        add(from, body.size() - from);
    }

    private void add(int from, int length) {
        commits.add(key, position, body.array(), body.head() + from, length);
        position += Records.sizeOf(length);
        if (lastBatch != commits.openBatch()) {
            lastBatch = commits.openBatch();
            commits.await(this);
        }
    }

    private record Nowhere(ByteQueue scratch) implements Commits {
        @Override
        public Keeps keeps() {
            return Keeps.NOTHING;
        }

        @Override
        public void add(long key, long position, byte[] body, int from, int length) {}
    }
}
