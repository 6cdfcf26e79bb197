package dev.fairtick.internal.match;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.Seat;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.RoundTripEstimate;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.wire.Bytes;
import java.util.List;

/** Decides in each tick how long each player's input is held, and tells the match of round trips and holds. */
final class Equalizer {
    /** A smaller difference may be an error of measurement. */
    private static final long NEGLIGIBLE_NS = 2_000_000;

    /** The match hears of a small change this seldom, and of a large one at once. */
    private static final long REPORT_EVERY_NS = 1_000_000_000;

    private static final long LARGE_CHANGE_NS = 10_000_000;

    private final List<Participant> players;
    private final List<Seat> seats;
    private final long capNs;
    private final long[] roundTripsNs;
    private final long[] reportedRoundTripsNs;
    private final long[] reportedHoldsNs;
    private final long[] reportedAtNs;
    private final byte[] report = new byte[Event.LATENCY.leastDataBytes()];
    /** A bit for each seat whose holder the match has been told of. */
    private long reported;

    Equalizer(List<Participant> players, List<Seat> seats, Settings settings) {
        this.players = players;
        this.seats = seats;
        capNs = settings.nanos(Setting.EQUALIZE_MS);
        roundTripsNs = new long[settings.mostSeats(seats.size())];
        reportedRoundTripsNs = new long[roundTripsNs.length];
        reportedHoldsNs = new long[roundTripsNs.length];
        reportedAtNs = new long[roundTripsNs.length];
    }

    void onSeated(int seat) {
        reported &= ~(1L << seat);
    }

    void adjust(long nowNs, EventSink sink) {
        long targetNs = measure(nowNs);
        for (int seat = 0; seat < players.size(); seat++) {
            // Whoever does not let their round trip be measured is taken to have none.
            long shortfallNs = targetNs - Math.max(0, roundTripsNs[seat]);
            long holdNs = shortfallNs < NEGLIGIBLE_NS ? 0 : Math.min(capNs, shortfallNs);
            players.get(seat).holdInputFor(holdNs);
            long changeNs = Math.max(
                    Math.abs(roundTripsNs[seat] - reportedRoundTripsNs[seat]),
                    Math.abs(holdNs - reportedHoldsNs[seat]));
            if ((reported & 1L << seat) == 0
                    || changeNs >= LARGE_CHANGE_NS
                    || (roundTripsNs[seat] < 0) != (reportedRoundTripsNs[seat] < 0)
                    || (changeNs >= NEGLIGIBLE_NS && nowNs - reportedAtNs[seat] >= REPORT_EVERY_NS)) {
                reportedRoundTripsNs[seat] = roundTripsNs[seat];
                reportedHoldsNs[seat] = holdNs;
                reportedAtNs[seat] = nowNs;
                reported |= 1L << seat;
                Bytes.putInt(
                        report,
                        0,
                        roundTripsNs[seat] < 0 ? -1 : (int) Math.min(Integer.MAX_VALUE, roundTripsNs[seat] / 1_000));
                Bytes.putInt(report, Integer.BYTES, (int) (holdNs / 1_000));
                sink.take(Event.LATENCY, seat, report, 0, report.length);
            }
        }
    }

    /** Returns the round trip that all are to have: the longest, as far as the cap lets the nearest player go along. */
    private long measure(long nowNs) {
        long longestNs = 0;
        long reachNs = Long.MAX_VALUE;
        for (int seat = 0; seat < players.size(); seat++) {
            PlayerSession session = players.get(seat).session;
            roundTripsNs[seat] = session.estimate().creditedNs(nowNs);
            if (roundTripsNs[seat] != RoundTripEstimate.UNKNOWN
                    && !seats.get(seat).hasLeft()) {
                longestNs = Math.max(longestNs, roundTripsNs[seat]);
                reachNs = Math.min(reachNs, session.estimate().provedNs(nowNs) + capNs);
            }
        }
        return Math.min(longestNs, reachNs);
    }
}
