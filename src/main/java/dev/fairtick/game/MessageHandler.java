package dev.fairtick.game;

import com.google.flatbuffers.Table;

/**
 * Handles one type of message from players. One handler serves every match, so state belongs in the player or game.
 *
 * <p>The message has been verified against its schema. It stays as it is, so a game may keep it.
 * A string, vector or table that the schema does not mark {@code (required)} may be {@code null}.
 *
 * @param <P> the game's player class
 * @param <M> the generated message class
 */
@FunctionalInterface
public interface MessageHandler<P extends Player<?>, M extends Table> {
    /** Whether the message is allowed now. By default every one is. A pause or the turn rule refuses it first. */
    default boolean validate(P player, M message) {
        return true;
    }

    /** Applies a message that {@link #validate} allowed. */
    void on(P player, M message);

    /**
     * Runs in place of {@link #on} for a message that was invalid, out of turn or sent in a pause. By default it does
     * nothing.
     */
    default void onRefused(P player, M message) {}
}
