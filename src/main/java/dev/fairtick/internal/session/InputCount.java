package dev.fairtick.internal.session;

/** How far a session's counted messages from the client have come. Each count is at most the one before. */
public final class InputCount {
    long received;

    /** In a tick that has begun. */
    long applied;

    long journaled;

    private final boolean isTracked;
    private long announced = -1;

    InputCount(ResumeRequest hello) {
        isTracked = hello.tracksInputs();
        restore(hello.sent());
    }

    public long received() {
        return received;
    }

    public void noteApplied(long count) {
        applied = count;
    }

    /** The count of applied messages if the journal lacks it, and otherwise -1. It must then be journaled. */
    public long takeForJournal() {
        if (journaled == applied) {
            return -1;
        }
        journaled = applied;
        return applied;
    }

    public void restore(long count) {
        received = count;
        applied = count;
        journaled = count;
    }

    /** Whether the client is due an Applied. */
    boolean takeNews() {
        boolean isNews = isTracked && announced != applied;
        announced = applied;
        return isNews;
    }

    void announceAgain() {
        announced = -1;
    }
}
