package dev.fairtick.internal.match;

import dev.fairtick.auth.Ticket;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.spi.Setting;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What a server owes to matches and tickets from before its process. With no journal it owes no grace. */
final class Restart {
    private static final int MANY = 32;

    private final @Nullable Journals journals;
    private final Stats stats;
    private final LongSupplier epochMillis;
    private final long startedAtMillis;

    Restart(@Nullable Journals journals, Stats stats, LongSupplier epochMillis) {
        this.journals = journals;
        this.stats = stats;
        this.epochMillis = epochMillis;
        startedAtMillis = epochMillis.getAsLong();
    }

    /** Whether the ticket may be that of a match which has been played, and whose loser would like a second go. */
    boolean isBeforeMemory(Ticket ticket) {
        return ticket.getIssuedAt().toEpochMilli()
                < (journals == null ? startedAtMillis : journals.remembersSinceMillis());
    }

    /** Whether the next process will know of this one's matches. */
    boolean isRemembered() {
        return journals != null;
    }

    /** Ticks would then take the core from the rebuilds and handshakes that other matches wait for, and run badly too. */
    boolean isBringingBackMany() {
        long backlog = stats.get(Gauge.MATCHES_REBUILDING) + stats.get(Gauge.HANDSHAKE_QUEUE_DEPTH);
        return journals != null && !journals.isShared() && backlog > MANY;
    }

    long graceNs() {
        return journals == null ? 0 : journals.graceNs();
    }

    long fillTimeoutNs(Match match) {
        return Math.max(
                match.rules.settings().nanos(Setting.FILL_TIMEOUT_MS), graceLeftNs(match.roster.latestIssueMillis));
    }

    /** Those with a ticket from before this process may have been trying the last one. */
    long graceLeftNs(long issuedAtMillis) {
        return issuedAtMillis < startedAtMillis
                ? graceNs() - Math.max(0, epochMillis.getAsLong() - startedAtMillis) * 1_000_000
                : 0;
    }
}
