package dev.fairtick.internal.match;

import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.roster.Roster;
import dev.fairtick.internal.roster.ServerTrouble;
import dev.fairtick.internal.roster.Teams;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Setting;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A match's wait for its players to come, or to come back. Its clock stands still while the server keeps any out. */
final class Attendance {
    private static final long RECHECK_NS = 250_000_000;

    private static final long LONGEST_CATCH_UP_NS = 400_000_000;

    private static final long JITTER_NS = 50_000_000;
    private static final long LONGEST_YIELD_NS = 15_000_000_000L;

    private final Roster roster;
    private final Rules rules;
    private final ServerTrouble trouble;
    /** A bit for each seat that a rebuilt match waits for. */
    private long awaited;

    private boolean hasHadOutage;
    private boolean anyoneCameBack;
    private boolean gaveUpOnNoShows;
    private boolean needsEveryone;
    private long outageEndNs;

    /** When the outage began, and how long it was until anyone got in again. */
    private long cutOffMillis;

    private long outageMs;
    private long endNs;
    private long stalledBeforeNs;

    Attendance(Roster roster, Rules rules, ServerTrouble trouble) {
        this.rules = rules;
        this.roster = roster;
        this.trouble = trouble;
    }

    /** Returns the deadline. */
    long beginWait(long timeoutNs, long nowNs) {
        endNs = nowNs + timeoutNs;
        gaveUpOnNoShows = false;
        stalledBeforeNs = trouble.stalledNs();
        return endNs;
    }

    /** How long until it is worth asking again, or 0 once the wait is over. */
    long leftNs(long nowNs) {
        long leftNs = endNs + trouble.stalledNs() - stalledBeforeNs - nowNs;
        if (leftNs > 0) {
            return leftNs;
        }
        boolean excused = false;
        for (Member player : roster.players) {
            excused |= !player.session.isConnected() && player.excuses.excusesAbsence(true, RECHECK_NS, nowNs);
        }
        return excused ? RECHECK_NS : 0;
    }

    /** The same before the start. Time that one player was kept out for is added, since another may drop and need it. */
    long leftToFillNs(long nowNs) {
        boolean isAnyoneKeptOut = false;
        for (Member player : roster.players) {
            isAnyoneKeptOut |= !player.session.isConnected() && player.excuses.keepsOut(true, RECHECK_NS, nowNs);
        }
        endNs += isAnyoneKeptOut ? RECHECK_NS : 0;
        return isAnyoneKeptOut ? RECHECK_NS : Math.min(RECHECK_NS, leftNs(nowNs));
    }

    /** Whether the match can start with those who are connected. */
    boolean isEnough() {
        List<Member> missing = missing();
        List<Entrant> present = roster.players.stream()
                .filter(player -> player.session.isConnected())
                .map(Member::entrant)
                .toList();
        return present.size() >= rules.settings().get(Setting.LEAST_PLAYERS)
                && new Teams(rules.settings()).areAllAmong(present, roster.expected)
                // Nobody whom the server has kept out is left behind.
                && (missing.isEmpty() || rules.settings().isOpen() || (gaveUpOnNoShows && missing.equals(noShows())));
    }

    /** The wait is over. Returns whether the match can start all the same. */
    boolean giveUpOnNoShows() {
        gaveUpOnNoShows = !needsEveryone && rules.settings().is(Setting.START_WITHOUT_NO_SHOWS);
        return isEnough();
    }

    /** The match loses every connection, through no fault of its players. It has no seats if it had not started. */
    void onOutage(List<Seat> seats, long sinceMillis, long graceNs, long nowNs) {
        cutOffMillis = sinceMillis;
        outageMs = 0;
        hasHadOutage = true;
        anyoneCameBack = false;
        outageEndNs = nowNs;
        awaited = 0;
        for (Member player : roster.players) {
            player.excuses.onOutage(nowNs + graceNs);
            player.session.rateLimit().allowBacklog(graceNs);
            Seat seat = seats.isEmpty() ? null : seats.get(player.seat());
            awaited |= seat != null && !seat.hasLeft() && (needsEveryone || !player.queue.leavesAway(seat))
                    ? 1L << player.seat()
                    : 0;
        }
    }

    /** The match may have been played further than its journal shows, so whoever stays away may have seen its end. */
    void needEveryone(List<Seat> seats) {
        needsEveryone = true;
        for (int seat = 0; seat < seats.size(); seat++) {
            awaited |= seats.get(seat).hasLeft() ? 0 : 1L << seat;
        }
    }

    boolean needsEveryone() {
        return needsEveryone;
    }

    /** After an outage. */
    void onFirstTick(boolean hadGrace, long nowNs) {
        needsEveryone = false;
        roster.players.forEach(player -> player.excuses.onOutageRuled(hadGrace, nowNs));
    }

    long cutOffMillis() {
        return cutOffMillis;
    }

    void onPlayerCame(long nowMillis) {
        outageMs = hasHadOutage && !anyoneCameBack ? nowMillis - cutOffMillis : outageMs;
        anyoneCameBack = true;
    }

    /** For when the wait after an outage is over. Null if the match can go on. */
    @Nullable
    String whyNotGoOn() {
        if (needsEveryone && !isEveryoneBack()) {
            return "The database may have lost the match's end, and not every player came back";
        } else if (hasLostAnyone()) {
            return "The server's outage outlasted a player's client, which never came back";
        }
        return anyoneCameBack ? null : "No player came back after the server's outage";
    }

    /** Whether someone is missing whose client may have given up on the server. To leave an open match costs nothing. */
    private boolean hasLostAnyone() {
        return !rules.settings().isOpen()
                && missing().stream().anyMatch(player -> isAwaited(player) && mayHaveGivenUp(player));
    }

    private boolean isAnyoneHere() {
        return roster.players.stream().anyMatch(player -> player.session.isConnected());
    }

    /** A leaver who has come for their MatchOver is nobody. */
    boolean isEveryoneBack() {
        return anyoneCameBack && isAnyoneHere() && missing().stream().noneMatch(this::isAwaited);
    }

    /** Whether a match whose players are back may still be kept waiting for the sake of others. */
    boolean mayYield(long nowNs) {
        return nowNs - outageEndNs < LONGEST_YIELD_NS;
    }

    /** Time for the last to come back to hear that, and for the input that the outage held up to arrive. */
    long catchUpNs(List<Seat> seats) {
        long longestNs = 0;
        for (Member player : roster.players) {
            // A handshake in a crowd is slow for other reasons than distance, so the last ping may know better.
            int pingMs = seats.get(player.seat()).roundTripMs();
            long byPingNs = pingMs < 0 ? Long.MAX_VALUE : 2_000_000L * pingMs + JITTER_NS;
            longestNs = Math.max(longestNs, Math.min(byPingNs, player.session.roundTripBoundNs()));
        }
        return Math.min(LONGEST_CATCH_UP_NS, longestNs);
    }

    List<Member> missing() {
        return roster.players.stream()
                .filter(player -> !player.session.isConnected() && !player.isBot)
                .toList();
    }

    /** Those to blame if the match does not start. */
    List<Member> noShows() {
        return needsEveryone || (hasHadOutage && !isAnyoneHere())
                ? List.of()
                : missing().stream()
                        .filter(player -> !player.excuses.wasKeptOut() && !mayHaveGivenUp(player))
                        .toList();
    }

    private boolean isAwaited(Member player) {
        return (awaited & 1L << player.seat()) != 0;
    }

    private boolean mayHaveGivenUp(Member player) {
        return outageMs >= player.session.patienceMs();
    }
}
