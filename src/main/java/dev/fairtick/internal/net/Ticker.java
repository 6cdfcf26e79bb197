package dev.fairtick.internal.net;

import dev.fairtick.internal.match.Engine;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.util.Text;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** Runs the matches that are due, and times each. */
final class Ticker {
    private final Shared shared;
    private final Engine engine;
    private final long slowNs;
    private final boolean hasFlightRecorder =
            ModuleLayer.boot().findModule("jdk.jfr").isPresent();
    private final AtomicReference<@Nullable Match> current = new AtomicReference<>();

    Ticker(Shared shared, Engine engine) {
        this.shared = shared;
        this.engine = engine;
        slowNs = shared.bounds.nanos(Limit.SLOW_TICK_MS);
    }

    /** The sockets must have been read since the cut-off, so that all that came before it is in the tick. */
    void runDue(long cutOffNs) {
        long startNs = shared.readClock();
        shared.batch.open(startNs);
        for (Match match = engine.nextDue(cutOffNs); match != null; match = engine.nextDue(cutOffNs)) {
            shared.stats.tickLateness.record(startNs - match.dueNs());
            current.setRelease(match);
            match.run(startNs);
            long tookNs = shared.readClock() - startNs;
            shared.stats.tickDuration.record(tookNs);
            if (tookNs > slowNs) {
                reportSlow(match, tookNs);
            }
            startNs += tookNs;
            if (shared.batch.isDue(startNs)) {
                shared.batch.close();
                startNs = shared.readClock();
                shared.batch.open(startNs);
            }
        }
        current.setRelease(null);
        shared.batch.close();
        shared.readClock();
    }

    /** Names the match whose tick is running, or nothing. For any thread. */
    String describeCurrent() {
        Match match = current.get();
        return match == null ? "" : describe(match);
    }

    private void reportSlow(Match match, long tookNs) {
        shared.stats.count(Count.SLOW_TICKS);
        shared.log.line(
                Level.WARN,
                Ticker.class,
                shared.nowNs,
                () -> "A tick held up every match for " + tookNs / 1_000_000 + " ms" + describe(match),
                null);
        if (hasFlightRecorder) {
            SlowTickEvent.emit(match.id(), match.gameType(), tookNs);
        }
    }

    private static String describe(Match match) {
        return " game=" + Text.quote(match.gameType()) + " match=" + Text.quote(match.id());
    }
}
