package dev.fairtick.game;

/**
 * Builds what one side may see. It runs at the end of every tick, and only reads the game.
 *
 * @param <G> the game's class
 * @param <S> the side: a player, or the number of a team
 */
@FunctionalInterface
public interface ViewFunction<G, S> {
    /** Returns the finished message, as {@code View.of(out, ...)} does. */
    MessageBuilder build(G game, S side, MessageBuilder out);
}
