package dev.fairtick.internal.spi;

import java.util.concurrent.atomic.AtomicLong;

/** A thread that replays a match beside a running server, and so must touch nothing that the server's games use. */
public final class ReplayThread extends Thread {
    private static final AtomicLong STARTED = new AtomicLong();

    /** From 1. */
    public final long number = STARTED.incrementAndGet();

    /** Whether the game has reached for a builder that is not its own, so that the replay proves nothing. */
    public boolean metSharedBuilder;

    public ReplayThread(Runnable replay) {
        super(replay, "fairtick-replay");
        setDaemon(true);
    }

    /** 0 while a class is being initialised, since its static fields outlive the replay. Call it on this thread. */
    public long ownerOfNewBuilder() {
        return StackWalker.getInstance()
                        .walk(frames ->
                                frames.anyMatch(frame -> frame.getMethodName().equals("<clinit>")))
                ? 0
                : number;
    }
}
