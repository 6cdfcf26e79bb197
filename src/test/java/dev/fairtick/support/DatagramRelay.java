package dev.fairtick.support;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** A bad network on loopback for one client's datagrams. By its seed it loses, doubles and reorders a tenth each. */
public final class DatagramRelay implements AutoCloseable {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private final AtomicInteger toServer = new AtomicInteger();
    private final AtomicInteger toClient = new AtomicInteger();
    private final DatagramSocket front;
    private final SocketAddress server;
    private final long seed;
    private volatile DatagramSocket back;
    private volatile SocketAddress client;
    private volatile boolean blocked;
    private volatile boolean calm;

    public DatagramRelay(int port, int target, long seed) throws IOException {
        this.seed = seed;
        server = new InetSocketAddress(LOOPBACK, target);
        front = new DatagramSocket(port, LOOPBACK);
        changeSourcePort();
        Relay.inBackground(() -> pump(front, new Random(seed)));
    }

    public void setBlocked(boolean value) {
        blocked = value;
    }

    /** From now on it loses, doubles and reorders nothing. */
    public void calm() {
        calm = true;
    }

    /** As a NAT does when it rebinds: what the server sends to the old port is lost. */
    public void changeSourcePort() throws IOException {
        DatagramSocket old = back;
        DatagramSocket next = new DatagramSocket(0, LOOPBACK);
        back = next;
        Relay.inBackground(() -> pump(next, new Random(~seed)));
        if (old != null) {
            old.close();
        }
    }

    public int passedToServer() {
        return toServer.get();
    }

    public int passedToClient() {
        return toClient.get();
    }

    @Override
    public void close() {
        front.close();
        back.close();
    }

    private void pump(DatagramSocket from, Random random) throws IOException {
        boolean upward = from.equals(front);
        DatagramPacket held = null;
        while (true) {
            DatagramPacket packet = new DatagramPacket(new byte[2_000], 2_000);
            from.receive(packet);
            if (upward) {
                client = packet.getSocketAddress();
            }
            int fate = calm ? -1 : random.nextInt(10);
            if (blocked || fate == 0) {
                continue;
            } else if (fate == 1 && held == null) {
                held = packet;
                continue;
            }
            pass(packet, upward);
            if (fate == 2) {
                pass(packet, upward);
            }
            if (held != null && random.nextBoolean()) {
                pass(held, upward);
                held = null;
            }
        }
    }

    private void pass(DatagramPacket packet, boolean upward) {
        try {
            packet.setSocketAddress(upward ? server : client);
            (upward ? back : front).send(packet);
            (upward ? toServer : toClient).incrementAndGet();
        } catch (IOException portChanged) {
            // One more loss.
        }
    }
}
