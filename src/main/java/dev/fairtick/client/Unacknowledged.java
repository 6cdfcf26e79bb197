package dev.fairtick.client;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A client's messages from when they are sent until the server has counted them. Safe for any thread. */
final class Unacknowledged {
    /** Sending all of this at once after a reconnect stays within a server's default limits. */
    private static final int MOST_MESSAGES = 2_000;

    private static final int MOST_BYTES = 128 << 10;

    private final List<byte[]> messages = new ArrayList<>();
    /** How many of them are on the current connection. */
    private int transmitted;

    private long acknowledged;
    private long everTransmitted;
    private int bytes;

    /**
     * Returns the message's number, from 1, or 0 if there is no room. The library's few and tiny messages are forced in, up
     * to twice the bound: a forfeit must not be refused.
     */
    synchronized long add(byte[] message, boolean force) {
        int count = messages.size();
        if (force
                ? count >= 2 * MOST_MESSAGES
                : count >= MOST_MESSAGES || (count > 0 && bytes + message.length > MOST_BYTES)) {
            return 0;
        }
        messages.add(message);
        bytes += message.length;
        return added();
    }

    synchronized long added() {
        return acknowledged + messages.size();
    }

    /** Unless the server has counted it, this goes in place of the message with that number. */
    synchronized void replace(byte[] message, long number) {
        if (number > acknowledged) {
            bytes += message.length - messages.set((int) (number - acknowledged - 1), message).length;
        }
    }

    synchronized void transmit(Consumer<byte[]> connection) {
        while (transmitted < messages.size()) {
            connection.accept(messages.get(transmitted++));
        }
        everTransmitted = Math.max(everTransmitted, acknowledged + transmitted);
    }

    synchronized void acknowledge(long count) {
        List<byte[]> done = messages.subList(0, (int) Math.max(0, Math.min(count, everTransmitted) - acknowledged));
        done.forEach(message -> bytes -= message.length);
        acknowledged += done.size();
        transmitted = Math.max(0, transmitted - done.size());
        done.clear();
    }

    /** On a new connection: what the server has not counted goes again. */
    synchronized void rewind(long count) {
        acknowledge(count);
        transmitted = 0;
    }

    synchronized long everTransmitted() {
        return everTransmitted;
    }
}
