package dev.fairtick.internal.recovery;

import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.util.Text;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.slf4j.event.Level;

/** The matches that this build cannot rebuild. Each waits for a rollback, and ends only when its time is up. */
final class Parking {
    private static final long REMIND_MS = 60_000;

    private record Parked(long untilMillis, Runnable end) {}

    private final Map<OwnedMatch, Parked> parked = new LinkedHashMap<>();
    private final Stats stats;
    private final LoopLog log;
    private long remindedMillis;

    Parking(Stats stats, LoopLog log) {
        this.stats = stats;
        this.log = log;
    }

    void add(OwnedMatch owned, String why, long untilMillis, Runnable end) {
        parked.put(owned, new Parked(untilMillis, end));
        owned.isParked = true;
        stats.set(Gauge.MATCHES_PARKED, parked.size());
        log.line(
                Level.ERROR,
                Parked.class,
                () -> "A match cannot be rebuilt, and is parked until " + Instant.ofEpochMilli(untilMillis)
                        + ". Roll back, or keep the old game type, to let it go on match=" + Text.quote(owned.matchId)
                        + ": " + why);
    }

    void sweep(long nowMillis) {
        parked.entrySet().removeIf(entry -> {
            boolean isUp = nowMillis >= entry.getValue().untilMillis();
            if (isUp) {
                entry.getKey().isParked = false;
                entry.getValue().end().run();
            }
            return isUp;
        });
        stats.set(Gauge.MATCHES_PARKED, parked.size());
        if (parked.isEmpty()) {
            remindedMillis = nowMillis;
        } else if (Math.abs(nowMillis - remindedMillis) >= REMIND_MS) {
            remindedMillis = nowMillis;
            int count = parked.size();
            log.line(
                    Level.ERROR,
                    Parking.class,
                    () -> count + " matches are parked, and end unless a build that can rebuild them takes over");
        }
    }
}
