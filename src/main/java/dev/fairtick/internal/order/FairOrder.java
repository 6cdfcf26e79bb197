package dev.fairtick.internal.order;

import dev.fairtick.internal.roster.Member;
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
    private final List<Member> players;
    private final int[] order;

    FairOrder(RandomStream random, List<Member> players, int mostSeats) {
        this.random = random;
        this.players = players;
        order = new int[mostSeats];
    }

    /** Draws for those who have events, and returns how many they are. */
    int draw(int tick) {
        int senders = 0;
        for (int seat = 0; seat < players.size(); seat++) {
            if (players.get(seat).queue.hasDue()) {
                order[senders++] = seat;
            }
        }
        if (senders > 1) {
            random.seek((long) tick * BLOCKS_PER_TICK);
            random.shuffle(order, senders);
        }
        return senders;
    }

    int seatAt(int place) {
        return order[place];
    }
}
