package dev.fairtick.internal.roster;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.session.InputCount;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.util.BufferOwner;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.Opcodes;
import org.jspecify.annotations.Nullable;

/**
 * One player's events on their way to a tick, in the order in which they happened. Some are held: by the equalizer, or
 * as steps.
 */
public final class InputQueue implements BufferOwner {
    private static final byte[] NO_DATA = {};

    /** An entry is an event's code, and then its data. With this bit in the code, its due time and a count come between. */
    private static final int HELD = 0x40;

    /** In the code of a step that has come too late or too fast. */
    private static final int STALE = 0x80;

    private static final int CODE_AT = ByteQueue.ENTRY_OVERHEAD;
    private static final int DUE_AT = CODE_AT + 1;
    /** Of the client's messages before it, or -1. */
    private static final int COUNT_AT = DUE_AT + Long.BYTES;

    private final ByteQueue entries = new ByteQueue();
    private final int limitBytes;

    /** So much at the head is due. Most ticks find nothing, and these two spare them a cache miss. */
    private int dueBytes;

    private boolean holdsAny;

    /** Whose counts the entries have. */
    private @Nullable InputCount counted;

    InputQueue(int limitBytes) {
        this.limitBytes = limitBytes;
    }

    /** Whether a tick can take an event now. The next six methods are about the first such. */
    public boolean hasDue() {
        return dueBytes > 0;
    }

    public Event event() {
        return eventAt(entries.head());
    }

    public boolean isStale() {
        return isStale(entries.head());
    }

    public byte[] array() {
        return entries.array();
    }

    public int dataAt() {
        return dataOf(entries.head());
    }

    public int dataLength() {
        return entries.nextEntry(entries.head()) - dataAt();
    }

    public void drop() {
        dueBytes -= entries.nextEntry(entries.head()) - entries.head();
        entries.dropEntry();
    }

    public boolean isFull() {
        return entries.size() > limitBytes;
    }

    public void clear() {
        entries.clear();
        dueBytes = 0;
        holdsAny = false;
    }

    /** Whether the seat will be paused once it has had the events that are due. */
    public boolean leavesPaused(Seat seat) {
        return after(seat.isPaused(), Event.APP_PAUSED, Event.APP_RESUMED);
    }

    /** Whether the seat will be away once it has had the events that are due. */
    public boolean leavesAway(Seat seat) {
        return !seat.hasLeft()
                && (leavesPaused(seat)
                        || after(seat.isSilent(), Event.SILENT, Event.HEARD)
                        || after(!seat.isConnected(), Event.DISCONNECTED, Event.RECONNECTED));
    }

    @Override
    public long bufferedBytes() {
        // A tick will copy what waits, for its game and twice for its journal.
        return entries.array().length + 3L * entries.size();
    }

    @Override
    public long sheddableBytes() {
        return entries.isEmpty() ? entries.array().length : 0;
    }

    @Override
    public void shedBuffers() {
        if (entries.isEmpty()) {
            entries.release();
        }
    }

    boolean holdsAny() {
        return holdsAny;
    }

    /** Throws {@link RejectedException} if so many more bytes from the client would pass the limit. */
    void requireRoom(int bytes) {
        if (entries.size() + bytes > limitBytes) {
            throw new RejectedException(
                    RejectReason.RATE_LIMITED, "More input for one tick than maxQueuedInputBytes allows");
        }
    }

    /** An event of the server's own making, which no limit may drop. Logins and ticks bound their number. */
    void add(Event event) {
        add(event, NO_DATA, 0, 0);
    }

    /** It waits only for those before it. */
    void add(Event event, byte[] data, int from, int length) {
        entries.putInt(1 + length);
        entries.putByte(event.ordinal());
        entries.put(data, from, length);
        dueBytes = holdsAny ? dueBytes : entries.size();
    }

    /** An event that is no counted message has no count. */
    void hold(long dueNs, @Nullable InputCount inputs, Event event, byte[] data, int from, int length) {
        if (inputs != null && inputs != counted) {
            for (int at = entries.head(); at < entries.tail(); at = entries.nextEntry(at)) {
                if (isHeld(at)) {
                    Bytes.putLong(entries.array(), at + COUNT_AT, -1);
                }
            }
            counted = inputs;
        }
        entries.putInt(1 + 2 * Long.BYTES + length);
        entries.putByte(event.ordinal() | HELD);
        entries.putLong(dueNs);
        entries.putLong(inputs == null ? -1 : inputs.received());
        entries.put(data, from, length);
        holdsAny = true;
    }

    /** For while a bot has the seat. They would be refused, and must not use up its pace. */
    void spoilUsersSteps(Rules rules) {
        for (int at = entries.head(); at < entries.tail() && !eventAt(at).isReturn(); at = entries.nextEntry(at)) {
            if (eventAt(at) != Event.BOT_INPUT && isStep(at, rules)) {
                entries.array()[at + CODE_AT] |= (byte) STALE;
            }
        }
    }

    /** What follows a step waits with it, so that a shot is fired from where its player saw it. */
    void release(long cutOffNs, Rules rules, @Nullable StepPace pace) {
        int steps = 0;
        for (int at = entries.head() + dueBytes; pace != null && hasArrived(at, cutOffNs); at = entries.nextEntry(at)) {
            steps += isStep(at, rules) ? 1 : 0;
        }
        for (int at = entries.head() + dueBytes; hasArrived(at, cutOffNs); at = entries.head() + dueBytes) {
            // A request and its input go together.
            int last = eventAt(at) == Event.REQUEST ? entries.nextEntry(at) : at;
            StepPace.Fate fate = pace != null && isStep(last, rules) ? pace.next(steps--) : StepPace.Fate.TAKEN;
            if (fate == StepPace.Fate.WAITS) {
                return;
            } else if (fate == StepPace.Fate.STALE) {
                entries.array()[last + CODE_AT] |= (byte) STALE;
            }
            dueBytes = entries.nextEntry(last) - entries.head();
            holdsAny = dueBytes < entries.size();
        }
    }

    /** How many of the client's messages are no longer held. */
    long countDue(InputCount inputs) {
        if (holdsAny && inputs == counted) {
            for (int at = entries.head() + dueBytes; at < entries.tail(); at = entries.nextEntry(at)) {
                if (isHeld(at) && Bytes.getLong(entries.array(), at + COUNT_AT) >= 0) {
                    return Bytes.getLong(entries.array(), at + COUNT_AT);
                }
            }
        }
        return inputs.received();
    }

    private boolean after(boolean before, Event begins, Event ends) {
        boolean lasts = before;
        for (int at = entries.head(); at < entries.head() + dueBytes; at = entries.nextEntry(at)) {
            Event event = eventAt(at);
            lasts = event == begins || (lasts && event != ends && event != Event.RECONNECTED && event != Event.RESUMED);
        }
        return lasts;
    }

    private boolean hasArrived(int entry, long cutOffNs) {
        return entry < entries.tail()
                && !(isHeld(entry) && cutOffNs - Bytes.getLong(entries.array(), entry + DUE_AT) < 0);
    }

    /** Of one that may yet be taken. */
    private boolean isStep(int entry, Rules rules) {
        return eventAt(entry).isInput()
                && !isStale(entry)
                && rules.isStep(Opcodes.read(entries.array(), dataOf(entry), entries.nextEntry(entry) - dataOf(entry)));
    }

    private int dataOf(int entry) {
        return entry + (isHeld(entry) ? COUNT_AT + Long.BYTES : DUE_AT);
    }

    private boolean isStale(int entry) {
        return (entries.array()[entry + CODE_AT] & STALE) != 0;
    }

    private boolean isHeld(int entry) {
        return (entries.array()[entry + CODE_AT] & HELD) != 0;
    }

    private Event eventAt(int entry) {
        return Event.of(entries.array()[entry + CODE_AT] & (HELD - 1));
    }
}
