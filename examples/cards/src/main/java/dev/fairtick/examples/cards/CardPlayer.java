package dev.fairtick.examples.cards;

import dev.fairtick.game.Player;
import java.util.TreeSet;

/** A player with a hidden hand. */
public final class CardPlayer extends Player<HighCard> {
    final TreeSet<Integer> hand = new TreeSet<>();

    @Override
    protected void reconnect() {
        getGame().show();
    }
}
