package dev.fairtick.internal.recovery;

import dev.fairtick.game.MatchResult;
import java.util.function.BooleanSupplier;

/** Takes stored results to the host. */
public interface ResultOutlet {
    /** Without one, results are only logged. */
    boolean hasListener();

    int undelivered();

    /**
     * Keeps trying while that is allowed. Both callbacks run on any thread.
     *
     * @return a way to call it off, for a result that is now another process's to deliver
     */
    Runnable deliver(MatchResult result, BooleanSupplier allowed, Runnable onDelivered);
}
