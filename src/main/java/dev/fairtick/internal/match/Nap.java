package dev.fairtick.internal.match;

import dev.fairtick.internal.order.LiveEvents;
import dev.fairtick.internal.roster.ServerTrouble;
import dev.fairtick.internal.tick.TickRunner;
import dev.fairtick.internal.util.Check;
import org.jspecify.annotations.Nullable;

/**
 * Lets a match put off ticks that are known to be quiet. It runs them all at once before anything can touch it, which gives
 * the same match at a small part of the cost.
 */
final class Nap {
    private static final long LONGEST_NS = 60_000_000_000L;

    private final TickRunner runner;
    private final LiveEvents events;
    private final TickGrid grid;
    private final ServerTrouble trouble;
    private final int ticks;
    private final long stalledBeforeNs;

    private Nap(TickRunner runner, LiveEvents events, TickGrid grid, ServerTrouble trouble, int ticks) {
        this.runner = runner;
        this.events = events;
        this.grid = grid;
        this.trouble = trouble;
        this.ticks = ticks;
        stalledBeforeNs = trouble.stalledNs();
    }

    /** Null if no tick can be put off. The last quiet one never is, so that the journal has it before the next runs. */
    static @Nullable Nap ifQuiet(TickRunner runner, LiveEvents events, TickGrid grid, ServerTrouble trouble) {
        long quiet = runner.quietTicks();
        if (quiet < 2) {
            return null;
        }
        // Matches that fall quiet together, as after a restart, must not all wake together.
        long period = LONGEST_NS / grid.tickNs();
        long longest = period - Math.floorMod(31L * runner.setup().matchId().hashCode() + grid.nextTick(), period);
        long ticks = Math.min(Math.min(quiet, events.quietTicks()) - 1, longest);
        return ticks > 0 && ticks < TickGrid.LAST_TICK - grid.nextTick()
                ? new Nap(runner, events, grid, trouble, (int) ticks)
                : null;
    }

    long endNs() {
        return grid.nextDueNs() + ticks * grid.tickNs();
    }

    /** How many ticks it owes by now. As ever, none is run for the time of a stall. */
    int ticksOwed(long nowNs) {
        long passedNs = nowNs - grid.nextDueNs() - (trouble.stalledNs() - stalledBeforeNs);
        return passedNs <= 0 ? 0 : (int) Math.min(ticks, (passedNs - 1) / grid.tickNs() + 1);
    }

    /** Returns how many it ran. */
    int end(long nowNs) {
        int owed = ticksOwed(nowNs);
        for (int i = 0; i < owed; i++) {
            long dueNs = grid.nextDueNs();
            int tick = grid.advance(dueNs);
            runner.run(tick, events.of(tick, dueNs));
            Check.invariant(runner.referee().wasQuiet(), "a tick that was put off is quiet");
        }
        return owed;
    }
}
