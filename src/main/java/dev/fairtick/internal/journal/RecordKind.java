package dev.fairtick.internal.journal;

/** What a record of a journal is. Its first byte is the ordinal, so only append. */
public enum RecordKind {
    /** The match as its first ticket has it: a header with no seed. */
    CREATED,
    JOINED,
    /**
     * The header with which the referee begins, and later copies of it. One that no tick or result follows was torn off
     * from them, and is void.
     */
    STARTED,
    TICK,
    SNAPSHOT,
    ENDED,
    /** The game's code is about to run again, in the build that it names. */
    REBUILDING,
    /** The process has survived that. */
    REBUILT,
    /** The host has the result, and the recording is written. */
    SETTLED,
    /** The tick before it ran at this time, in milliseconds since the epoch. It follows each outage. Before the first tick,
     * the players of a created match were told of it then. */
    CLOCK,
    /** No build has been able to rebuild the match since this time, in milliseconds since the epoch. */
    PARKED,
    /** With 1, the first tick since a rebuild is about to run. With -1, it has been called off. */
    PROBATION,
    /** The store may have lost the records that came after those before this one. */
    MAY_BE_BEHIND,
    /** Its server has let it go in order, so its next tick has cost nobody a process. */
    SUSPENDED;

    private static final RecordKind[] ALL = values();

    static RecordKind of(int code) {
        return Format.constant(ALL, code);
    }

    static boolean isKnown(int code) {
        return code >= 0 && code < ALL.length;
    }
}
