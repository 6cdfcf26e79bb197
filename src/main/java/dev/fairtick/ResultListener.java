package dev.fairtick;

import dev.fairtick.game.MatchResult;

/** Takes the result of every match. */
@FunctionalInterface
public interface ResultListener {
    /**
     * Called on a thread of its own, one result at a time, so it may block on a database.
     *
     * @throws Exception to be called again later with the same result, so store by match id. After the last attempt
     *     the whole result is logged as {@code UNDELIVERED RESULT}.
     */
    void onMatchOver(MatchResult result) throws Exception;
}
