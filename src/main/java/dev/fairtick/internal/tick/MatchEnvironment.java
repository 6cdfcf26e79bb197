package dev.fairtick.internal.tick;

import dev.fairtick.internal.referee.MatchSetup;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** What the matches need from outside. No call may block or throw. */
public interface MatchEnvironment {
    byte[] newSeed();

    long epochMillis();

    /** Whether stored matches go on under rules that have changed, where otherwise they would be parked. */
    default boolean isDevelopment() {
        return false;
    }

    /** Where the match's recording is to be, or null where matches are not recorded. */
    default @Nullable Path recordingFile(MatchSetup setup) {
        return null;
    }

    /** The reply may come at any later time, on the matches' thread, or never. A repeat has the same id. */
    void ask(String matchId, String questionId, String question, Reply reply);

    /** For the operator. The text is a constant. */
    void warn(String matchId, String text);

    /** Of the game's, which the match survives. */
    default void noteMistake(String matchId, String text) {
        warn(matchId, text);
    }

    /** The game has thrown, and its match is not void. */
    default void noteThrow(String matchId, String detail, Throwable thrown) {}

    /** The library has failed, and this match ends for it. */
    void noteFault(String matchId, Throwable fault);

    /** Where the host's answer to one question goes. */
    interface Reply {
        void accept(boolean succeeded, String text);

        /** Gives the class alone: a message could hold a secret, and this text goes into the recording. */
        default void fail(Throwable cause) {
            accept(false, "The host failed with " + cause.getClass().getName());
        }
    }
}
