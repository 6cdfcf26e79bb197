package dev.fairtick.examples.manual;

import dev.fairtick.examples.manual.messages.Purse;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;

/** One user's part in an auction. */
public final class Bidder extends Player<Auction> {
    int purse = 100;

    @Override
    protected void reconnect() {
        write(getGame().showLot());
    }

    MessageBuilder showPurse() {
        return Purse.of(getGame().out, purse);
    }
}
