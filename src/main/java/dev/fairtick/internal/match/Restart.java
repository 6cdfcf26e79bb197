package dev.fairtick.internal.match;

import dev.fairtick.auth.Ticket;
import java.util.OptionalLong;
import java.util.function.LongSupplier;

/** What a server owes to matches and tickets from before its process. With no journal it owes no grace. */
public final class Restart {
    private static final int MANY = 32;

    private final OptionalLong remembersSinceMillis;
    private final long graceNs;

    private final boolean isInFleet;
    private final LongSupplier epochMillis;
    private final long startedAtMillis;
    private int backlog;

    public Restart(Journals journals, LongSupplier epochMillis) {
        this.epochMillis = epochMillis;
        remembersSinceMillis = journals.remembersSinceMillis();
        graceNs = journals.graceNs();
        isInFleet = journals.isShared();
        startedAtMillis = epochMillis.getAsLong();
    }

    /** Whether the ticket may be that of a match which has been played, and whose loser would like a second go. */
    public boolean isBeforeMemory(Ticket ticket) {
        return ticket.getIssuedAt().toEpochMilli() < remembersSinceMillis.orElse(startedAtMillis);
    }

    /** Whether the next process will know of this one's matches. */
    public boolean isRemembered() {
        return remembersSinceMillis.isPresent();
    }

    public boolean isInFleet() {
        return isInFleet;
    }

    /** Those with a ticket from before this process may have been trying the last one. */
    public long graceLeftNs(long issuedAtMillis) {
        return issuedAtMillis < startedAtMillis
                ? graceNs - Math.max(0, epochMillis.getAsLong() - startedAtMillis) * 1_000_000
                : 0;
    }

    /** So many rebuilds and handshakes wait. */
    public void noteBacklog(int count) {
        backlog = count;
    }

    /** Ticks would then take the core from the rebuilds and handshakes that other matches wait for, and run badly too. */
    boolean isBringingBackMany() {
        return isRemembered() && !isInFleet && backlog > MANY;
    }

    long graceNs() {
        return graceNs;
    }
}
