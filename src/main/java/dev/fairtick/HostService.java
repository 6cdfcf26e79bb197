package dev.fairtick;

import java.util.concurrent.CompletionStage;

/** Answers what games ask with {@link dev.fairtick.game.Game#askHost}. The text's format is the studio's own. */
@FunctionalInterface
public interface HostService {
    /**
     * Called on one of several worker threads. The answer, of up to 65,536 characters, is recorded with the match. A
     * failure, or no answer in time, reaches the game as a failure.
     */
    CompletionStage<String> answer(String matchId, String question);

    /** A service that must not act twice on one question, as on "debit 5". After a crash, an open one is asked again. */
    @FunctionalInterface
    interface WithIds {
        /**
         * As {@link HostService#answer}.
         *
         * @param questionId up to 43 characters: the same in a repeat, and in no other question of any match
         */
        CompletionStage<String> answer(String matchId, String questionId, String question);
    }
}
