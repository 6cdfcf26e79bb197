package dev.fairtick.internal.match;

import dev.fairtick.game.MatchResult;
import org.jspecify.annotations.Nullable;

/** What the engine needs from outside. No call may block or throw. */
public interface Host {
    byte[] newSeed();

    long epochMillis();

    /** Null where matches are not recorded. */
    @Nullable
    Journal openJournal(MatchSetup setup);

    /** Called exactly once for each match. */
    void matchOver(MatchResult result);

    /** The reply may come at any later time, on the engine's thread, or never. */
    void ask(String matchId, String question, Reply reply);

    /** Where the host's answer to one question goes. */
    interface Reply {
        void accept(boolean succeeded, String text);

        /** Gives the class alone: a message could hold a secret, and this text goes into the recording. */
        default void fail(Throwable cause) {
            accept(false, "The host failed with " + cause.getClass().getName());
        }
    }
}
