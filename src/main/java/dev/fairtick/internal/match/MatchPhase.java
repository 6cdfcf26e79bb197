package dev.fairtick.internal.match;

/** Where a match is in its life. Waiting for the journal is no phase: in each, a match may have to. */
public enum MatchPhase {
    /** No player has come yet. */
    RESERVED,
    /** It waits for its players. */
    FILLING,
    /** Enough are in, and it waits for its place in the tick period. */
    STARTING,
    RUNNING,
    /** Its journal is being played again. */
    REBUILDING,
    /** It has lost every connection through the server's fault, and waits for its players to come back. */
    RECOVERING,
    /** Its clock has stopped for good, so that another process can take it up. */
    SUSPENDED,
    /** Its result waits for the journal. */
    ENDING,
    /** Its result is out. */
    OVER,
    /** It has left this process with no result. */
    GONE;

    public boolean leadsTo(MatchPhase next) {
        return switch (this) {
            case RESERVED -> next == FILLING || next == ENDING || next == SUSPENDED || next == GONE;
            case FILLING -> next == STARTING || next == ENDING || next == SUSPENDED;
            case STARTING -> next == RUNNING || next == FILLING || next == ENDING || next == SUSPENDED;
            case RUNNING -> next == RECOVERING || next == ENDING || next == SUSPENDED;
            case REBUILDING -> next == RESERVED || next == FILLING || next == RECOVERING || next == OVER;
            case RECOVERING -> next == RUNNING || next == ENDING || next == SUSPENDED;
            case SUSPENDED -> next == GONE;
            case ENDING -> next == OVER || next == GONE;
            case OVER, GONE -> false;
        };
    }

    /** Whether it takes no logins, because it is over or gone, or about to be. */
    boolean isLeaving() {
        return this == SUSPENDED || this == ENDING || isFinal();
    }

    public boolean isFinal() {
        return this == OVER || this == GONE;
    }
}
