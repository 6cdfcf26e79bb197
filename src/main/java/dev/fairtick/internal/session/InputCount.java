package dev.fairtick.internal.session;

/** How far a session's counted messages from the client have come. Each count is at most the one before. */
public final class InputCount {
    long received;

    /** In a tick that has begun. */
    long applied;

    /** Of those, the game has had so many. It lags only within a tick. */
    private long played;

    long journaled;

    private final boolean isTracked;
    private long announced = -1;

    InputCount(ResumeRequest hello) {
        isTracked = hello.tracksInputs();
        restore(hello.sent());
        played = applied;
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

    void notePlayed() {
        played = Math.min(applied, played + 1);
    }

    /** Also those that were no event. */
    void noteAllPlayed() {
        played = applied;
    }

    /** The count for an Applied, if the client is due one, and otherwise -1. */
    long takeNews() {
        boolean isNews = isTracked && announced != played;
        announced = played;
        return isNews ? played : -1;
    }

    void announceAgain() {
        announced = -1;
    }
}
