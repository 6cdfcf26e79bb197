package dev.fairtick.internal.recovery;

import dev.fairtick.internal.referee.Result;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** Takes stored results to the host. */
public interface ResultOutlet {
    /** Without one, results are only logged. */
    boolean hasListener();

    int undelivered();

    /**
     * Keeps trying while that is allowed. The result names its recording only if the future says in time that it is whole.
     * Both callbacks run on any thread.
     *
     * @return a way to call it off, for a result that is now another process's to deliver
     */
    Runnable deliver(Result result, CompletableFuture<Boolean> isWhole, BooleanSupplier allowed, Runnable onDelivered);
}
