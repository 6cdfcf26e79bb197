package dev.fairtick.internal.journal;

import dev.fairtick.internal.referee.MatchSetup;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The times at which a match stood still through its servers' doing, as its journal's records tell of them. */
public final class Outages {
    private static final int MOST = 1_000;

    /** Why a match stood still. */
    public enum Cause {
        /** Its server lost its database, or all its links, and carried on with it. */
        CUT_OFF,
        /** Its server let it go in order, and a server took it up. */
        HANDED_OVER,
        /** Its server died or froze, and a server took it up. */
        CRASH
    }

    /**
     * Its length is reckoned from the ticks since a clock was last read, so it may be a little off.
     *
     * @param tick the first after it
     * @param parkedMs how much of it was spent waiting for a build that could run the match
     */
    public record Outage(int tick, Cause cause, long lengthMs, long parkedMs) {}

    private final List<Outage> all = new ArrayList<>();
    private final long tickNs;
    private long clockMillis;
    private int clockedTick;
    private int lastTick = -1;

    /** Null unless the match is standing still, or has only just gone on. */
    private @Nullable Cause cause;

    private int stoppedAfter;
    private long parkedAtMillis;

    Outages(MatchSetup setup) {
        tickNs = setup.settings().tickNs();
        clockMillis = setup.startedAtMillis();
    }

    /** Whether a recording has records of this kind for their sake. */
    static boolean needs(RecordKind kind) {
        return kind == RecordKind.SUSPENDED
                || kind == RecordKind.REBUILDING
                || kind == RecordKind.PARKED
                || kind == RecordKind.CLOCK;
    }

    List<Outage> all() {
        return List.copyOf(all);
    }

    void onTick(int number) {
        lastTick = number;
    }

    /** The number is what the record holds, if anything. */
    void onRecord(RecordKind kind, long number) {
        if (cause == null) {
            cause = kind == RecordKind.SUSPENDED
                    ? Cause.HANDED_OVER
                    : kind == RecordKind.CLOCK ? Cause.CUT_OFF : Cause.CRASH;
            stoppedAfter = kind == RecordKind.CLOCK ? lastTick - 1 : lastTick;
        }
        if (kind == RecordKind.PARKED && parkedAtMillis == 0) {
            parkedAtMillis = number;
        } else if (kind == RecordKind.CLOCK) {
            endAt(number);
        }
    }

    void endAt(long millis) {
        if (cause != null && all.size() < MOST) {
            long stoppedMillis = clockMillis + (stoppedAfter - clockedTick) * tickNs / 1_000_000;
            long lengthMs = Math.max(0, millis - stoppedMillis);
            all.add(new Outage(
                    stoppedAfter + 1,
                    cause,
                    lengthMs,
                    parkedAtMillis == 0 ? 0 : Math.max(0, Math.min(lengthMs, millis - parkedAtMillis))));
        }
        cause = null;
        parkedAtMillis = 0;
        clockMillis = millis;
        clockedTick = lastTick;
    }
}
