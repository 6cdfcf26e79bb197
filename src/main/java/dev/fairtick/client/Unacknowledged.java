package dev.fairtick.client;

import java.util.ArrayDeque;
import java.util.function.Consumer;

/** A client's messages from when they are sent until the server has counted them. Safe for any thread. */
final class Unacknowledged {
    /** Sending all of this at once after a reconnect stays within a server's default limits. */
    private static final int MOST_MESSAGES = 2_000;

    private static final int MOST_BYTES = 128 << 10;

    private final ArrayDeque<byte[]> transmitted = new ArrayDeque<>();
    private final ArrayDeque<byte[]> waiting = new ArrayDeque<>();
    private long acknowledged;
    private long everTransmitted;
    private int bytes;

    /**
     * Returns the message's number, from 1, or 0 if there is no room. The library's few and tiny messages are forced in, up
     * to twice the bound: a forfeit must not be refused.
     */
    synchronized long add(byte[] message, boolean force) {
        int count = transmitted.size() + waiting.size();
        if (force
                ? count >= 2 * MOST_MESSAGES
                : count >= MOST_MESSAGES || (count > 0 && bytes + message.length > MOST_BYTES)) {
            return 0;
        }
        waiting.add(message);
        bytes += message.length;
        return added();
    }

    synchronized long added() {
        return acknowledged + transmitted.size() + waiting.size();
    }

    synchronized void transmit(Consumer<byte[]> connection) {
        while (!waiting.isEmpty()) {
            connection.accept(waiting.element());
            transmitted.add(waiting.remove());
        }
        everTransmitted = Math.max(everTransmitted, acknowledged + transmitted.size());
    }

    synchronized void acknowledge(long count) {
        for (; acknowledged < count && !transmitted.isEmpty(); acknowledged++) {
            bytes -= transmitted.remove().length;
        }
    }

    /** On a new connection: what the server has not counted goes again. */
    synchronized void rewind(long count) {
        acknowledge(count);
        while (!transmitted.isEmpty()) {
            waiting.addFirst(transmitted.removeLast());
        }
    }

    synchronized long everTransmitted() {
        return everTransmitted;
    }
}
