package dev.fairtick.support;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** A bad network on loopback. It can chop the byte stream into crumbs, and cut connections at seeded points. */
public final class Relay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicInteger cuts = new AtomicInteger();
    private final int target;
    private final int cutsWanted;
    private final int largestPiece;
    private volatile CompletableFuture<Void> passable = CompletableFuture.completedFuture(null);

    public Relay(int target, long seed, int cutsWanted, int largestPiece) throws IOException {
        this.target = target;
        this.cutsWanted = cutsWanted;
        this.largestPiece = largestPiece;
        inBackground(() -> serve(new Random(seed)));
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** Nothing gets through until the returned future is completed. */
    public CompletableFuture<Void> block() {
        passable = new CompletableFuture<>();
        return passable;
    }

    /** Ends every connection with an error at both ends, as a NAT that has forgotten them does. */
    public void reset() throws IOException {
        Set<Socket> open = Set.copyOf(sockets);
        for (Socket socket : open) {
            socket.setSoLinger(true, 0);
        }
        for (Socket socket : open) {
            socket.close();
        }
    }

    public int cuts() {
        return cuts.get();
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    private void serve(Random random) throws IOException {
        while (true) {
            Socket client = listener.accept();
            Socket server;
            try {
                server = new Socket(InetAddress.getLoopbackAddress(), target);
            } catch (IOException refused) {
                client.close();
                continue;
            }
            // Some cuts fall inside the TLS handshake or the login, and most in the midst of play.
            int budget = random.nextInt(8) == 0 ? random.nextInt(4_000) : 4_000 + random.nextInt(6_000);
            AtomicInteger left = new AtomicInteger(cuts.get() < cutsWanted ? budget : Integer.MAX_VALUE);
            long seed = random.nextLong();
            inBackground(() -> pump(client, server, left, new Random(seed)));
            inBackground(() -> pump(server, client, left, new Random(~seed)));
        }
    }

    private void pump(Socket from, Socket to, AtomicInteger left, Random random) throws IOException {
        sockets.add(from);
        try (from;
                to) {
            to.setTcpNoDelay(true);
            InputStream in = from.getInputStream();
            byte[] piece = new byte[largestPiece];
            for (int count = 0; count >= 0; count = in.read(piece, 0, 1 + random.nextInt(largestPiece))) {
                passable.join();
                int allowed = left.getAndAdd(-count);
                to.getOutputStream().write(piece, 0, Math.max(0, Math.min(count, allowed)));
                if (count > allowed) {
                    cuts.addAndGet(allowed >= 0 ? 1 : 0);
                    return;
                }
            }
        } finally {
            sockets.remove(from);
        }
    }

    interface Work {
        void run() throws IOException;
    }

    static void inBackground(Work work) {
        Thread thread = new Thread(
                () -> {
                    try {
                        work.run();
                    } catch (IOException closed) {
                        // That is how a relay's threads end.
                    }
                },
                "relay");
        thread.setDaemon(true);
        thread.start();
    }
}
