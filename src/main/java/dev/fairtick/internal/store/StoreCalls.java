package dev.fairtick.internal.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Makes the loop's calls of a store on another thread, in order, and brings the answers back. Each caller has at most
 * one call open for each match or login, which bounds them.
 */
public final class StoreCalls {
    static final long RETRY_NS = 100_000_000;

    /** Runs on the store's thread. */
    public interface Call<T> {
        T run(Store store) throws IOException;
    }

    /** A call with no answer. */
    public interface Command {
        void run(Store store) throws IOException;
    }

    private final Store store;
    private final Executor thread;
    private final Executor loop;
    private final Consumer<Throwable> failures;
    private final List<Runnable> retries = new ArrayList<>();
    private int open;
    private volatile boolean abandoned;

    /** Failures are told on the loop. */
    public StoreCalls(Store store, Executor thread, Executor loop, Consumer<Throwable> failures) {
        this.store = store;
        this.thread = thread;
        this.loop = loop;
        this.failures = failures;
    }

    public <T> void once(Call<T> call, Consumer<T> onAnswer, Runnable onFailure) {
        open++;
        thread.execute(() -> {
            try {
                if (!abandoned) {
                    T answer = call.run(store);
                    report(() -> onAnswer.accept(answer));
                }
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                report(() -> {
                    failures.accept(e);
                    onFailure.run();
                });
            }
        });
    }

    /** A call that fails is made again with the next {@link #retry}, for as long as that takes. */
    public <T> void insist(Call<T> call, Consumer<T> onAnswer) {
        once(call, onAnswer, () -> retries.add(() -> insist(call, onAnswer)));
    }

    public void insist(Command command, Runnable onDone) {
        insist(
                target -> {
                    command.run(target);
                    return true;
                },
                done -> onDone.run());
    }

    public void retry() {
        List<Runnable> due = List.copyOf(retries);
        retries.clear();
        due.forEach(Runnable::run);
    }

    public boolean isIdle() {
        return open == 0 && retries.isEmpty();
    }

    /** No more calls are made, and no more answers come. */
    public void abandon() {
        abandoned = true;
    }

    private void report(Runnable news) {
        loop.execute(() -> {
            open--;
            if (!abandoned) {
                news.run();
            }
        });
    }
}
