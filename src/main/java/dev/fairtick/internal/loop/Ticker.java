package dev.fairtick.internal.loop;

import dev.fairtick.internal.connection.WriteBatch;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.recovery.Recovery;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.util.Text;
import java.util.concurrent.atomic.AtomicReference;
import jdk.jfr.FlightRecorder;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** Runs the matches that are due, and times each. */
public final class Ticker {
    private final MatchRegistry matches;
    private final WriteBatch batch;
    private final LoopClock clock;
    private final Stats stats;
    private final LoopLog log;
    private final long slowNs;
    private final boolean hasFlightRecorder =
            ModuleLayer.boot().findModule("jdk.jfr").isPresent();
    private final AtomicReference<@Nullable Match> current = new AtomicReference<>();

    public Ticker(MatchRegistry matches, WriteBatch batch, LoopClock clock, Stats stats, LoopLog log, long slowNs) {
        this.matches = matches;
        this.batch = batch;
        this.clock = clock;
        this.stats = stats;
        this.log = log;
        this.slowNs = slowNs;
    }

    /** The sockets must have been read since the cut-off, so that all that came before it is in the tick. */
    void runDue(long cutOffNs) {
        long startNs = clock.read();
        batch.open(startNs);
        for (Match match = matches.nextDue(cutOffNs); match != null; match = matches.nextDue(cutOffNs)) {
            stats.tickLateness.record(startNs - match.dueNs());
            current.setRelease(match);
            match.run(startNs);
            long tookNs = clock.read() - startNs;
            stats.tickDuration.record(tookNs);
            if (tookNs > slowNs) {
                reportSlow(match, tookNs);
            }
            startNs += tookNs;
            if (batch.isDue(startNs)) {

                batch.close();
                startNs = clock.read();
                batch.open(startNs);
            }
        }
        current.setRelease(null);
        batch.close();
        clock.read();
    }

    /** Sends what the journal has stored. */
    void releaseStored(Recovery recovery) {
        batch.open(clock.nowNs());
        while (recovery.releaseNext(clock.nowNs())) {
            if (batch.isDue(clock.nowNs())) {
                batch.close();
                batch.open(clock.read());
            }
        }
        batch.close();
    }

    /** Ends every match without running its game, for when the loop has failed and its state is suspect. */
    void abandonAll() {
        batch.close();
        for (Match match : matches.all()) {
            try {
                match.abandon("", clock.nowNs());
            } catch (RuntimeException | Error e) {
                log.line(Level.ERROR, Match.class, () -> "A match could not be ended", e);
            }
        }
    }

    /** Names the match whose tick is running, or nothing. For any thread. */
    String describeCurrent() {
        Match match = current.get();
        return match == null ? "" : describe(match);
    }

    /** As {@link Match#hang}. */
    Store.@Nullable Hang hang() {
        Match match = current.get();
        return match == null ? null : match.hang();
    }

    private void reportSlow(Match match, long tookNs) {
        stats.count(Count.SLOW_TICKS);
        log.line(
                Level.WARN,
                Ticker.class,
                () -> "A tick held up every match for " + tookNs / 1_000_000 + " ms" + describe(match));
        // Loading an event's class would start the recorder, which takes the loop half a second.
        if (hasFlightRecorder && FlightRecorder.isInitialized()) {
            SlowTickEvent.emit(match.id(), match.rules().name(), tookNs);
        }
    }

    private static String describe(Match match) {
        return " game=" + Text.quote(match.rules().name()) + " match=" + Text.quote(match.id());
    }
}
