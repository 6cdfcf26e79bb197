package dev.fairtick.client;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.RejectedExecutionException;

/** The addresses of a server's name, which a client tries in turn. It belongs to the client's loop. */
final class Addresses {
    /** It may block. */
    interface Lookup {
        InetAddress[] run() throws UnknownHostException;
    }

    private final Lookup lookup;
    private final int port;
    private List<InetAddress> known;
    private int current;
    private int failedInRound;
    private boolean lookingUp;

    Addresses(Lookup lookup, int port) throws UnknownHostException {
        this.lookup = lookup;
        this.port = port;
        known = List.of(lookup.run());
    }

    InetSocketAddress current() {
        return new InetSocketAddress(known.get(current), port);
    }

    boolean hasOthers() {
        return known.size() > 1;
    }

    void noteSuccess() {
        failedInRound = 0;
    }

    /** Moves on, and returns whether the next address is yet to be tried in this round. */
    boolean noteFailure() {
        current = (current + 1) % known.size();
        failedInRound = failedInRound + 1 >= known.size() ? 0 : failedInRound + 1;
        return failedInRound > 0;
    }

    /** Looks the name up in the background. Attempts go on meanwhile, and after a failure, with the last answer. */
    void refresh(ClientLoop loop) {
        if (lookingUp) {
            return;
        }
        try {
            loop.lookups.execute(() -> {
                List<InetAddress> answer = lookUp();
                loop.mailbox.post(() -> take(answer));
            });
            lookingUp = true;
        } catch (RejectedExecutionException busy) {
            // The next failure asks again.
        }
    }

    private List<InetAddress> lookUp() {
        try {
            return List.of(lookup.run());
        } catch (UnknownHostException | RuntimeException e) {
            return List.of();
        }
    }

    private void take(List<InetAddress> answer) {
        lookingUp = false;
        if (!answer.isEmpty() && !Set.copyOf(answer).equals(Set.copyOf(known))) {
            current = Math.max(0, answer.indexOf(known.get(current)));
            known = answer;
            failedInRound = 0;
        }
    }
}
