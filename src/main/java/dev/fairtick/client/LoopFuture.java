package dev.fairtick.client;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A future that a client's loop completes. To wait for it on that very thread would never end, so that throws. */
final class LoopFuture<T> extends CompletableFuture<T> {
    private final ClientLoop loop;

    LoopFuture(ClientLoop loop) {
        this.loop = loop;
    }

    @Override
    public <U> CompletableFuture<U> newIncompleteFuture() {
        return new LoopFuture<>(loop);
    }

    @Override
    public T join() {
        refuseToHang();
        return super.join();
    }

    @Override
    public T get() throws InterruptedException, ExecutionException {
        refuseToHang();
        return super.get();
    }

    @Override
    public T get(long timeout, TimeUnit unit) throws InterruptedException, ExecutionException, TimeoutException {
        refuseToHang();
        return super.get(timeout, unit);
    }

    private void refuseToHang() {
        if (!isDone() && loop.isOwnThread()) {
            throw new IllegalStateException(
                    "A handler cannot wait for this future, since its own thread must complete it: use thenAccept");
        }
    }
}
