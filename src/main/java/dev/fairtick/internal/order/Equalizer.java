package dev.fairtick.internal.order;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.roster.LatencyReport;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.session.RoundTripEstimate;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.tick.TickRunner;
import dev.fairtick.internal.wire.Bytes;
import java.util.List;

/** Decides in each tick how long each player's input is held, and tells the match of round trips and holds. */
final class Equalizer {
    private final List<Member> players;
    private final TickRunner runner;
    private final long capNs;
    private final byte[] report = new byte[Event.LATENCY.leastDataBytes()];

    Equalizer(List<Member> players, TickRunner runner) {
        this.players = players;
        this.runner = runner;
        capNs = runner.setup().settings().nanos(Setting.EQUALIZE_MS);
    }

    void adjust(long nowNs) {
        long targetNs = targetNs(nowNs);
        for (int seat = 0; seat < players.size(); seat++) {
            Member player = players.get(seat);
            long roundTripNs = player.session.estimate().creditedNs(nowNs);
            // Whoever does not let their round trip be measured is taken to have none.
            long shortfallNs = targetNs - Math.max(0, roundTripNs);
            long holdNs = shortfallNs < LatencyReport.NEGLIGIBLE_NS ? 0 : Math.min(capNs, shortfallNs);
            player.holdInputFor(holdNs);
            if (player.latencyReport.renew(roundTripNs, holdNs, nowNs) && !hasLeft(seat)) {
                Bytes.putInt(report, 0, roundTripNs < 0 ? -1 : (int) Math.min(Integer.MAX_VALUE, roundTripNs / 1_000));
                Bytes.putInt(report, Integer.BYTES, (int) (holdNs / 1_000));
                runner.play(Event.LATENCY, seat, report, 0, report.length);
            }
        }
    }

    /** The round trip that all are to have: the longest, as far as the cap lets the nearest player go along. */
    private long targetNs(long nowNs) {
        long longestNs = 0;
        long reachNs = Long.MAX_VALUE;
        for (int seat = 0; seat < players.size(); seat++) {
            RoundTripEstimate estimate = players.get(seat).session.estimate();
            long roundTripNs = estimate.creditedNs(nowNs);
            if (roundTripNs != RoundTripEstimate.UNKNOWN && !hasLeft(seat)) {
                longestNs = Math.max(longestNs, roundTripNs);
                reachNs = Math.min(reachNs, estimate.provedNs(nowNs) + capNs);
            }
        }
        return Math.min(longestNs, reachNs);
    }

    private boolean hasLeft(int seat) {
        return runner.referee().seats().get(seat).hasLeft();
    }
}
