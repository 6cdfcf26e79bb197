package dev.fairtick.examples.manual;

import dev.fairtick.examples.manual.messages.Audit;
import dev.fairtick.examples.manual.messages.Bid;
import dev.fairtick.examples.manual.messages.Lot;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import dev.fairtick.game.Responder;
import dev.fairtick.game.Scorecard;
import dev.fairtick.protocol.Chat;
import java.time.Duration;

/** The manual's first game. Three lots are sold in turn, and whoever buys the most worth wins. */
public final class Auction extends Game<Bidder> {
    public static final GameType<Auction> TYPE = rules(3).build();

    final MessageBuilder out = new MessageBuilder();
    int price;
    private int worth;
    private int lotsLeft;
    private long leader;

    Auction(int lots) {
        lotsLeft = lots;
    }

    static GameType.Builder<Auction, Bidder> rules(int lots) {
        return GameType.builder(() -> new Auction(lots), Bidder::new)
                .name("auction")
                .players(2, 4)
                .on(Bid.class, new BidHandler())
                .on(Audit.class, (bidder, audit) -> Responder.of(bidder).reply(bidder.showPurse()))
                .on(Chat.class, Player::passthrough)
                .alsoInPauses(Chat.class);
    }

    @Override
    protected void start() {
        offerNextLot();
        every(toTicks(Duration.ofSeconds(10)), this::sell);
    }

    @Override
    protected String onHostMessage(String message) {
        askHost("bonus", answer -> worth += Integer.parseInt(answer), failure -> {});
        return lotsLeft + " lots are left";
    }

    void raise(Bidder bidder, int amount) {
        leader = bidder.getUserId();
        price = amount;
        writeToAll(showLot());
    }

    MessageBuilder showLot() {
        return Lot.of(out, worth, price, leader);
    }

    private void offerNextLot() {
        worth = getFairRandom().nextInt(10, 50);
        price = 0;
        leader = 0;
        writeToAll(showLot());
    }

    private void sell() {
        for (Bidder bidder : getPlayers()) {
            if (bidder.getUserId() == leader) {
                bidder.purse -= price;
                bidder.setScore(bidder.getScore() + worth);
                Scorecard.of(this).add(bidder, "lots", 1);
            }
        }
        if (--lotsLeft == 0) {
            setCompleted();
        } else {
            offerNextLot();
        }
    }
}
