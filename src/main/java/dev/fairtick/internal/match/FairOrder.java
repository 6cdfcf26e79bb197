package dev.fairtick.internal.match;

import dev.fairtick.internal.spi.RandomStream;
import java.util.List;

/**
 * Orders what players sent for one tick: all of one player's, then all of the next's, in an order drawn from the secret
 * seed. So of any message of one player and any of another, each is first half the time, whatever else they send.
 *
 * <p>Taking turns message by message would let junk buy a later place, and any fixed schedule would let a player spend
 * the ticks in which they go second on throwaway input.
 */
final class FairOrder {
    /** Each tick draws from blocks of its own, so the order needs no memory of earlier ticks. */
    private static final int BLOCKS_PER_TICK = 256;

    private final RandomStream random;
    private final List<Participant> players;
    private final int[] order;

    FairOrder(RandomStream random, List<Participant> players, int mostSeats) {
        this.random = random;
        this.players = players;
        order = new int[mostSeats];
    }

    void drain(int tick, EventSink sink) {
        int senders = 0;
        for (int seat = 0; seat < players.size(); seat++) {
            if (!players.get(seat).inbox.isEmpty()) {
                order[senders++] = seat;
            }
        }
        if (senders > 1) {
            random.seek((long) tick * BLOCKS_PER_TICK);
            random.shuffle(order, senders);
        }
        for (int i = 0; i < senders; i++) {
            players.get(order[i]).inbox.drain(order[i], sink);
        }
    }
}
