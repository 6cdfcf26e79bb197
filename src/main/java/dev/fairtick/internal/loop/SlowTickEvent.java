package dev.fairtick.internal.loop;

import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;

/** A flight recorder event. It is made only after a slow tick, so that the others allocate nothing. */
@Name("dev.fairtick.SlowTick")
@Label("Slow Tick")
@Category("Fairtick")
@StackTrace(false)
@SuppressWarnings("UnusedVariable") // The recorder reads the fields.
final class SlowTickEvent extends Event {
    @Label("Match")
    private String matchId = "";

    @Label("Game Type")
    private String gameType = "";

    @Label("Time Taken")
    @Timespan
    private long took;

    static void emit(String matchId, String gameType, long tookNs) {
        SlowTickEvent event = new SlowTickEvent();
        event.matchId = matchId;
        event.gameType = gameType;
        event.took = tookNs;
        event.commit();
    }
}
