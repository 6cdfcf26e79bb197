package dev.fairtick;

import dev.fairtick.game.MatchResult;

/** Takes the result of every match. */
@FunctionalInterface
public interface ResultListener {
    /**
     * Called on a thread of its own, one result at a time, so it may block on a database. A call that takes 20 s is
     * interrupted and made again, with twice the time, even if it never returns.
     *
     * @throws Exception to be called again later with the same result, so store by match id and keep the first. While a
     *     result has waited ten seconds, the server is not ready.
     */
    void onMatchOver(MatchResult result) throws Exception;
}
