package dev.fairtick.examples.manual;

import dev.fairtick.examples.manual.messages.Bid;
import dev.fairtick.game.MessageHandler;
import dev.fairtick.game.Responder;

final class BidHandler implements MessageHandler<Bidder, Bid> {
    @Override
    public boolean validate(Bidder bidder, Bid bid) {
        return bid.amount() > bidder.getGame().price && bid.amount() <= bidder.purse;
    }

    @Override
    public void on(Bidder bidder, Bid bid) {
        bidder.getGame().raise(bidder, bid.amount());
    }

    @Override
    public void onRefused(Bidder bidder, Bid bid) {
        Responder.of(bidder).refuse("Bid more than the price, and " + bidder.purse + " at most");
    }
}
