package dev.fairtick.game;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.wire.Views;

/**
 * Handles one type of message from players. One handler serves every match, so state belongs in the player or game.
 *
 * <p>The message has been verified against its schema. It is a view that is reused: {@link #keep} one that must
 * outlive the call.
 * A string, vector or table that the schema does not mark {@code (required)} may be {@code null}.
 *
 * @param <P> the game's player class
 * @param <M> the generated message class
 */
@FunctionalInterface
public interface MessageHandler<P extends Player<?>, M extends Table> {
    /** Whether the message is allowed now. By default every one is, also while the game is paused. */
    default boolean validate(P player, M message) {
        return true;
    }

    /** Applies a message that {@link #validate} allowed. */
    void on(P player, M message);

    /** Runs in place of {@link #on} for a message that was invalid or out of turn. By default it does nothing. */
    default void onRefused(P player, M message) {}

    /** A copy of the message that is being handled, or of a table inside it, which stays as it is for good. */
    static <M extends Table> M keep(M message) {
        return Views.copy(message);
    }
}
