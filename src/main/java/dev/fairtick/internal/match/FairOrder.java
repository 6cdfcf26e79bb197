package dev.fairtick.internal.match;

import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.wire.ByteQueue;

/**
 * Interleaves what players sent for one tick: one input each in turn, in an order drawn afresh from the secret seed.
 *
 * <p>Any fixed schedule, even an exactly balanced one, would let a player spend the ticks in which they go second on
 * throwaway input. A draw leaves nothing to predict.
 */
final class FairOrder {
    /** Takes the events in their final order. */
    interface Taker {
        void take(Event event, int seat, byte[] data, int from, int length);
    }

    private final RandomStream random;
    private final ByteQueue[] inboxes;
    private final int[] order;

    /** Each entry of an inbox is an event's code, then its data. */
    FairOrder(RandomStream random, ByteQueue[] inboxes) {
        this.random = random;
        this.inboxes = inboxes;
        order = new int[inboxes.length];
    }

    void drain(Taker taker) {
        int senders = 0;
        for (int seat = 0; seat < inboxes.length; seat++) {
            if (!inboxes[seat].isEmpty()) {
                order[senders++] = seat;
            }
        }
        random.shuffle(order, senders);
        while (senders > 0) {
            int left = 0;
            for (int i = 0; i < senders; i++) {
                takeThroughOneInput(order[i], taker);
                if (!inboxes[order[i]].isEmpty()) {
                    order[left++] = order[i];
                }
            }
            senders = left;
        }
    }

    /** Presence events ride along, so that they cost their player no place. */
    private void takeThroughOneInput(int seat, Taker taker) {
        ByteQueue inbox = inboxes[seat];
        Event event;
        do {
            int at = inbox.head() + ByteQueue.ENTRY_OVERHEAD;
            event = Event.of(inbox.array()[at]);
            taker.take(event, seat, inbox.array(), at + 1, inbox.entryLength(inbox.head()) - 1);
            inbox.dropEntry();
        } while (event != Event.INPUT && !inbox.isEmpty());
    }
}
