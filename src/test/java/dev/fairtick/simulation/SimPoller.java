package dev.fairtick.simulation;

import dev.fairtick.internal.platform.Channel;
import dev.fairtick.internal.platform.DatagramPort;
import dev.fairtick.internal.platform.Poller;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A thread's simulated sockets. It calls that thread's cycle whenever a real wait would end. */
final class SimPoller implements Poller {
    /** One round of a thread. */
    interface Cycle {
        void run() throws IOException;
    }

    /** Takes a connection to an address, and returns false if nothing listens there. */
    interface Network {
        boolean offer(InetSocketAddress address, SimChannel serverSide);

        /** The UDP socket that is open at an address, if any. */
        SimDatagramPort portAt(InetSocketAddress address);
    }

    /** The latest that was opened. */
    SimDatagramPort datagrams;

    /** How much longer than asked each wait may last. */
    long slackNs;

    private final SimTime time;
    private final SimProcess process;
    private final Route route;
    private final Network network;
    private final Set<SimChannel> ready = new LinkedHashSet<>();
    private final Set<SimChannel> open = new LinkedHashSet<>();
    private final ArrayDeque<SimChannel> backlog = new ArrayDeque<>();
    private Cycle cycle;
    private Runnable onAcceptable;
    private long wakeAtNs = Long.MAX_VALUE;
    private long wakeNumber;
    private boolean wakesOnTraffic = true;
    private boolean waited;
    private boolean closed;

    /** A server's needs neither route nor network. */
    SimPoller(SimTime time, SimProcess process, Route route, Network network) {
        this.time = time;
        this.process = process;
        this.route = route;
        this.network = network;
    }

    void run(Cycle newCycle) {
        cycle = newCycle;
        wakeUp();
    }

    /** As a kernel does, also for a process that stands still. */
    boolean offer(SimChannel serverSide) {
        if (onAcceptable == null) {
            return false;
        }
        serverSide.poller = this;
        open.add(serverSide);
        backlog.add(serverSide);
        wakeForTraffic();
        return true;
    }

    int openSockets() {
        return open.size();
    }

    void markReady(SimChannel channel) {
        ready.add(channel);
        wakeForTraffic();
    }

    void forget(SimChannel channel) {
        open.remove(channel);
    }

    @Override
    public Listener listen(InetSocketAddress address, Runnable acceptable) {
        onAcceptable = acceptable;
        return new Listener() {
            @Override
            public InetSocketAddress address() {
                return address;
            }

            @Override
            public Channel accept() {
                return backlog.poll();
            }

            @Override
            public void setAccepting(boolean accepting) {}

            @Override
            public void close() {
                onAcceptable = null;
                backlog.forEach(SimChannel::close);
                backlog.clear();
            }
        };
    }

    @Override
    public DatagramPort openDatagrams(InetSocketAddress address, Runnable onReadable) {
        datagrams = new SimDatagramPort(time, this, route, network, onReadable);
        return datagrams;
    }

    @Override
    public Channel connect(InetSocketAddress address) {
        return SimChannel.dial(time, route, this, serverSide -> network.offer(address, serverSide));
    }

    @Override
    public void poll() {
        if (datagrams != null && datagrams.isReadable() && !closed) {
            datagrams.onReadable.run();
        }
        if (!backlog.isEmpty() && !closed) {
            onAcceptable.run();
        }
        for (SimChannel channel : ready.toArray(new SimChannel[0])) {
            if (!channel.dispatch()) {
                ready.remove(channel);
            }
        }
    }

    @Override
    public void await(long nanos, boolean untilReady) {
        waited = true;
        wakesOnTraffic = untilReady;
        wakeIn(
                untilReady && !(ready.isEmpty() && backlog.isEmpty() && (datagrams == null || !datagrams.isReadable()))
                        ? 0
                        : process.clock.trueNs(nanos) + slackNs);
    }

    @Override
    public void wakeUp() {
        wakeIn(0);
    }

    @Override
    public void close() {
        closed = true;
        onAcceptable = null;
        if (datagrams != null) {
            datagrams.close();
        }
        List.copyOf(open).forEach(SimChannel::close);
    }

    /** As a machine that has lost its power, it tells no client. Returns the connections, which its next kernel resets. */
    List<SimChannel> vanish() {
        List<SimChannel> lost = List.copyOf(open);
        lost.forEach(channel -> channel.cut(false, false));
        close();
        return lost;
    }

    void wakeForTraffic() {
        if (wakesOnTraffic) {
            wakeUp();
        }
    }

    private void wakeIn(long nanos) {
        // Even a round that has nothing to wait for takes a moment, so a spin cannot stop the clock.
        long atNs = time.elapsedNs() + Math.max(nanos, 20_000);
        if (atNs < wakeAtNs) {
            wakeAtNs = atNs;
            long number = ++wakeNumber;
            process.atNs(atNs, () -> wake(number));
        }
    }

    private void wake(long number) {
        if (number != wakeNumber || closed) {
            return;
        }
        wakeAtNs = Long.MAX_VALUE;
        waited = false;
        try {
            cycle.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (!waited) {
            wakeUp();
        }
    }
}
