package dev.fairtick.internal.transport;

import dev.fairtick.internal.wire.Bytes;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether and where datagrams get through. The client probes, the server challenges, and the client responds. So
 * a server sends data only to an address that has shown that it listens, and cannot be turned on a third party.
 */
public abstract class PathFinder {
    static final int PROBE = 1;
    static final int CHALLENGE = 2;
    static final int RESPONSE = 3;
    static final int NONCE_BODY_BYTES = 1 + Long.BYTES;

    private static final long FIRST_RETRY_NS = 2_000_000_000;
    private static final int MOST_DOUBLINGS = 5;

    final Datagrams datagrams;

    /** Where data goes by datagram, or null while it goes over TCP. */
    @Nullable
    InetSocketAddress peer;

    long roundTripNs;
    long retryAtNs;
    private int failures;

    private PathFinder(Datagrams datagrams, long nowNs) {
        this.datagrams = datagrams;
        retryAtNs = nowNs;
    }

    /** Sees every datagram that has been opened, and returns whether it has found a path. */
    abstract boolean onDatagram(int kind, long nonce, InetSocketAddress from, long nowNs);

    /** Sends what is due. */
    void advance(long nowNs) {}

    /** A path that keeps failing is tried ever more seldom, since each failure is a stall. */
    void onPathFailed(long nowNs) {
        peer = null;
        retryAtNs = nowNs + (FIRST_RETRY_NS << Math.min(failures++, MOST_DOUBLINGS));
    }

    final void postponeRetry(long nowNs) {
        retryAtNs = nowNs + Math.max(FIRST_RETRY_NS, retryAtNs - nowNs);
    }

    final void send(int kind, long nonce, int bodyBytes, InetSocketAddress to) {
        byte[] next = datagrams.next();
        Arrays.fill(next, PacketCipher.BODY_AT, PacketCipher.BODY_AT + bodyBytes, (byte) 0);
        next[PacketCipher.BODY_AT] = (byte) kind;
        Bytes.putLong(next, PacketCipher.BODY_AT + 1, nonce);
        datagrams.send(bodyBytes, to);
    }

    /** The server's end, which challenges. */
    public static final class OfServer extends PathFinder {
        private static final long CHALLENGE_EVERY_NS = 100_000_000;

        private final LongSupplier nonces;
        private @Nullable InetSocketAddress failed;
        private @Nullable InetSocketAddress candidate;
        private long challenge;
        private int unanswered;
        private long challengedAtNs;
        private long firstChallengedAtNs;

        public OfServer(Datagrams datagrams, LongSupplier nonces, long nowNs) {
            super(datagrams, nowNs);
            this.nonces = nonces;
            challengedAtNs = nowNs - CHALLENGE_EVERY_NS;
        }

        @Override
        boolean onDatagram(int kind, long nonce, InetSocketAddress from, long nowNs) {
            if (kind == RESPONSE && nonce == challenge && candidate != null) {
                // The challenge went to the candidate, so that is what it proves, wherever the response comes from.
                boolean isNew = !candidate.equals(peer);
                peer = candidate;
                candidate = null;
                unanswered = Integer.MIN_VALUE;
                roundTripNs = nowNs - firstChallengedAtNs;
                return isNew;
            }
            boolean wanted = kind == PROBE || (datagrams.wasNewest && !from.equals(peer));
            if (wanted
                    && nowNs - challengedAtNs >= CHALLENGE_EVERY_NS
                    && !(from.equals(failed) && nowNs - retryAtNs < 0)) {
                if (!from.equals(candidate) || nowNs - firstChallengedAtNs > FIRST_RETRY_NS) {
                    candidate = from;
                    challenge = nonces.getAsLong();
                    firstChallengedAtNs = nowNs;
                }
                challengedAtNs = nowNs;
                unanswered++;
                send(CHALLENGE, challenge, NONCE_BODY_BYTES, from);
            }
            return false;
        }

        /** Whether the client has probed again and again, and never heard the answer. */
        public boolean isUnheard() {
            return unanswered > OfClient.QUICK_PROBES;
        }

        @Override
        void onPathFailed(long nowNs) {
            failed = peer;
            super.onPathFailed(nowNs);
        }
    }

    /** The client's end, which probes. */
    public static final class OfClient extends PathFinder {
        private static final int QUICK_PROBES = 4;
        private static final long QUICK_PROBE_NS = 300_000_000;
        private static final long SLOW_PROBE_NS = 5_000_000_000L;

        private final InetSocketAddress server;
        private int probes;
        private long firstProbedAtNs;

        public OfClient(Datagrams datagrams, InetSocketAddress server, long nowNs) {
            super(datagrams, nowNs);
            this.server = server;
        }

        @Override
        boolean onDatagram(int kind, long nonce, InetSocketAddress from, long nowNs) {
            if (kind != CHALLENGE) {
                return false;
            }
            send(RESPONSE, nonce, NONCE_BODY_BYTES, server);
            if (peer != null || probes == 0) {
                return false;
            }
            peer = server;
            probes = 0;
            roundTripNs = nowNs - firstProbedAtNs;
            return true;
        }

        /** A probe is as large as any datagram, so that a path which takes only small ones is not chosen. */
        @Override
        void advance(long nowNs) {
            if (peer == null && nowNs - retryAtNs >= 0) {
                firstProbedAtNs = probes == 0 || probes >= QUICK_PROBES ? nowNs : firstProbedAtNs;
                retryAtNs = nowNs + (++probes < QUICK_PROBES ? QUICK_PROBE_NS : SLOW_PROBE_NS);
                send(PROBE, 0, PacketCipher.LARGEST_DATAGRAM - Datagrams.OVERHEAD_BYTES, server);
            }
        }
    }
}
