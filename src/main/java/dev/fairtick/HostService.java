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
}
