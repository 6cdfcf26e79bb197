package dev.fairtick.simulation;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** One device's way to the server, and what can go wrong on it. */
final class Route {
    final InetAddress address;
    final List<SimChannel> connections = new ArrayList<>();
    int oneWayMs = 10;
    int jitterMs;
    /** 0 for no limit. */
    int downBytesPerSecond;

    int upBytesPerSecond;
    /** What the path holds besides the sender's kernel. */
    int bufferBytes = 32 << 10;
    /** Nothing that the next connection sends arrives before this time has passed. */
    int nextConnectionLateMs;
    /** Whether that includes its opening, as behind a proxy. */
    boolean throughProxy;

    /** The shares of datagrams that are lost, and that come twice. Jitter reorders them. */
    double loss;

    double duplication;

    /** Larger datagrams are dropped, as by a firewall at 0. */
    int largestDatagramUp = Integer.MAX_VALUE;

    int largestDatagramDown = Integer.MAX_VALUE;

    /** A NAT may change it. */
    int datagramPort = 1;

    long datagramBytesDown;

    /** May change each segment that TCP carries to the device. */
    Consumer<byte[]> damage = bytes -> {};

    /** Sees each datagram that the device sends. */
    Consumer<byte[]> tap = bytes -> {};

    private final SimTime time;
    private long downFreeNs;
    private final RandomGenerator random;
    private long blockedUpUntilNs;
    private long blockedDownUntilNs;

    Route(SimTime time, RandomGenerator random, int host) {
        this.time = time;
        this.random = random;
        address = address(host);
    }

    static InetAddress address(int host) {
        try {
            return InetAddress.getByAddress(new byte[] {127, 1, (byte) (host >> 8), (byte) host});
        } catch (UnknownHostException e) {
            throw new AssertionError(e);
        }
    }

    long delayNs() {
        return oneWayMs * SimTime.MS + random.nextLong(jitterMs * SimTime.MS + 1);
    }

    InetSocketAddress datagramAddress() {
        return new InetSocketAddress(address, datagramPort);
    }

    void carryDatagram(byte[] bytes, boolean upward, Runnable arrival) {
        long leavesNs = time.elapsedNs();
        if (upward) {
            tap.accept(bytes);
        } else {
            datagramBytesDown += bytes.length;
        }
        if (!upward && downBytesPerSecond > 0) {
            leavesNs = Math.max(leavesNs, downFreeNs) + bytes.length * 1_000 * SimTime.MS / downBytesPerSecond;
            if (leavesNs - time.elapsedNs() > bufferBytes * 1_000 * SimTime.MS / downBytesPerSecond) {
                return;
            }
            downFreeNs = leavesNs;
        }
        boolean passes = bytes.length <= (upward ? largestDatagramUp : largestDatagramDown)
                && time.elapsedNs() >= blockedUntilNs(upward)
                && random.nextDouble() >= loss;
        for (int copies = !passes ? 0 : random.nextDouble() < duplication ? 2 : 1; copies > 0; copies--) {
            time.atNs(leavesNs + delayNs(), arrival);
        }
    }

    long blockedUntilNs(boolean upward) {
        return upward ? blockedUpUntilNs : blockedDownUntilNs;
    }

    /** Nothing gets through, and nothing is lost. */
    void block(long millis, boolean upward, boolean downward) {
        long untilNs = time.elapsedNs() + millis * SimTime.MS;
        blockedUpUntilNs = Math.max(blockedUpUntilNs, upward ? untilNs : 0);
        blockedDownUntilNs = Math.max(blockedDownUntilNs, downward ? untilNs : 0);
    }

    /** Destroys the open connections with what is in flight. Each side learns of it, or does not. */
    void cut(boolean clientLearns, boolean serverLearns) {
        connections.forEach(client -> client.cut(clientLearns, serverLearns));
        connections.clear();
    }
}
