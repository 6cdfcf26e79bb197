package dev.fairtick.internal.match;

import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.journal.Journal;
import dev.fairtick.internal.referee.MatchSetup;
import org.jspecify.annotations.Nullable;

/** What the matches need from outside. No call may block or throw. */
public interface Host {
    byte[] newSeed();

    long epochMillis();

    /** Null where matches are not recorded. */
    @Nullable
    Journal openJournal(MatchSetup setup);

    /** Called at most once for each match. */
    void matchOver(MatchResult result);

    /** The reply may come at any later time, on the matches' thread, or never. */
    void ask(String matchId, String question, Reply reply);

    /** For the operator. The text is a constant. */
    void warn(String matchId, String text);

    /** Where the host's answer to one question goes. */
    interface Reply {
        void accept(boolean succeeded, String text);

        /** Gives the class alone: a message could hold a secret, and this text goes into the recording. */
        default void fail(Throwable cause) {
            accept(false, "The host failed with " + cause.getClass().getName());
        }
    }
}
