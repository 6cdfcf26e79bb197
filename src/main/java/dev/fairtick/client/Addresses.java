package dev.fairtick.client;

import static java.util.stream.Collectors.toList;

import dev.fairtick.internal.platform.Mailbox;
import dev.fairtick.internal.util.HostAndPort;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The addresses of the servers, which a client tries in turn. It belongs to the client's loop. */
final class Addresses {
    /** It may block. */
    interface Lookup {
        InetAddress[] run(String host) throws UnknownHostException;
    }

    /** A place to connect to, and the name that its certificate must have. */
    record Address(String name, InetSocketAddress socket) {}

    private final Lookup lookup;
    private final List<HostAndPort> servers;
    private List<Address> listed;
    /** Where a server last said that the match is. */
    private List<Address> moved = List.of();

    private @Nullable HostAndPort movedTo;
    private List<Address> known;
    private int current;
    private int failedInRound;
    private boolean lookingUp;

    /** Throws only if no server's name resolves. */
    Addresses(Lookup lookup, List<HostAndPort> servers) throws UnknownHostException {
        this.lookup = lookup;
        this.servers = servers;
        listed = lookUpServers(false);
        if (listed.isEmpty()) {
            listed = lookUp(servers.get(0), servers.get(0).host(), false);
        }
        known = listed;
    }

    /** Begins with what another client has found, and so does not block. */
    Addresses(Addresses other) {
        lookup = other.lookup;
        servers = other.servers;
        listed = other.listed;
        moved = other.moved;
        known = other.known;
        current = other.current;
    }

    Address current() {
        return known.get(current);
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

    /** Looks the names up in the background. Attempts go on meanwhile, and after a failure, with the last answer. */
    void refresh(Executor lookups, Mailbox mailbox) {
        if (!lookingUp) {
            lookingUp = inBackground(lookups, mailbox, () -> lookUpServers(true), answer -> {
                lookingUp = false;
                if (!answer.isEmpty() && !Set.copyOf(answer).equals(Set.copyOf(listed))) {
                    listed = answer;
                    restartAt(current());
                }
            });
        }
    }

    /** Makes this the next address, and then runs the action. A number has no certificate, so it keeps the current name. */
    void follow(HostAndPort redirect, Executor lookups, Mailbox mailbox, Runnable then) {
        String name = redirect.isNumeric() ? current().name() : redirect.host();
        boolean hasFailed = redirect.equals(movedTo);
        movedTo = redirect;
        inBackground(lookups, mailbox, () -> lookUpQuietly(redirect, name, hasFailed), answer -> {
            if (!answer.isEmpty()) {
                moved = answer;
                restartAt(answer.get(0));
            }
            then.run();
        });
    }

    @Override
    public String toString() {
        return servers.stream().map(HostAndPort::toString).collect(Collectors.joining(" or "));
    }

    private void restartAt(Address first) {
        known = Stream.concat(listed.stream(), moved.stream()).distinct().collect(toList());
        current = Math.max(0, known.indexOf(first));
        failedInRound = 0;
    }

    /** Returns false if too many lookups wait. The next failure then asks again. */
    private static boolean inBackground(
            Executor lookups, Mailbox mailbox, Supplier<List<Address>> work, Consumer<List<Address>> onLoop) {
        try {
            lookups.execute(() -> {
                List<Address> answer = work.get();
                mailbox.post(() -> onLoop.accept(answer));
            });
            return true;
        } catch (RejectedExecutionException busy) {
            return false;
        }
    }

    private List<Address> lookUpServers(boolean hasFailed) {
        return servers.stream()
                .flatMap(server -> lookUpQuietly(server, server.host(), hasFailed).stream())
                .collect(toList());
    }

    private List<Address> lookUpQuietly(HostAndPort server, String name, boolean hasFailed) {
        try {
            return lookUp(server, name, hasFailed);
        } catch (UnknownHostException | RuntimeException e) {
            return List.of();
        }
    }

    /** A number needs no name server, so none is asked about it until it has failed. */
    private List<Address> lookUp(HostAndPort server, String name, boolean hasFailed) throws UnknownHostException {
        return Arrays.stream(lookup.run(server.host()))
                .flatMap(address ->
                        hasFailed && server.isNumeric() ? Nat64.reach(address, lookup).stream() : Stream.of(address))
                .map(address -> new Address(name, new InetSocketAddress(address, server.port())))
                .collect(toList());
    }
}
