package dev.fairtick.internal.transport;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The stream framing of a connection that has datagrams beside it, at either end. docs/reference/protocol.md has the
 * packets.
 *
 * <p>Once datagrams get through, each side moves its messages into one numbered byte stream. That goes by datagram while
 * they work, and through a tunnel in the TCP connection while they do not. Nothing above this class sees a difference.
 */
public final class DatagramPath implements Framing {
    private static final int DATA = 0;
    private static final int CLOSE = 4;

    /** After the kind: the loss, the acknowledged offset, the gap after that, and the offset of the data. */
    private static final int LOSS_AT = 1;

    private static final int ACKNOWLEDGED_AT = 2;
    private static final int GAP_AT = 6;
    private static final int OFFSET_AT = 8;
    private static final int DATA_AT = 12;
    private static final int PIECE_BYTES = PacketCipher.LARGEST_DATAGRAM - Datagrams.OVERHEAD_BYTES - DATA_AT;

    /** No FlatBuffer and no delta begins with this. */
    private static final int TUNNEL_MARK = 0xFFFE0000;

    /** So that nothing on the way takes the TCP connection for dead. */
    private static final long TUNNEL_IDLE_NS = 15_000_000_000L;

    private static final long LONGEST_ROUND_TRIP_NS = 1_000_000_000;

    /** A side speaks at least once a second. */
    private static final long SILENCE_NS = 2_500_000_000L;

    /** What a path needs of its connection. */
    public interface Owner {
        long nowNs();

        /** A datagram is genuine. Its cost is what it counts against a rate limit. This may throw to refuse it. */
        void onDatagram(int bytes, int cost);
    }

    private final StreamFraming tcp;
    private final PathFinder finder;
    private final Datagrams datagrams;
    private final Owner owner;
    private final int maxMessageBytes;
    private final SendStream out = new SendStream();
    private final ReceiveStream in;
    private final ByteQueue tunnel = new ByteQueue();
    private final SendStream.Carrier byDatagram = this::carryByDatagram;
    private final SendStream.Carrier byTunnel = this::carryByTunnel;
    private boolean isStreaming;
    private boolean tcpIsBroken;
    private long tunnelDueNs;
    private long heardAtNs;

    /** It takes over the connection's framing. */
    public DatagramPath(StreamFraming tcp, PathFinder finder, Owner owner) {
        this.tcp = tcp;
        this.finder = finder;
        this.owner = owner;
        datagrams = finder.datagrams;
        maxMessageBytes = tcp.allowAtLeast(PacketCipher.LARGEST_DATAGRAM);
        in = new ReceiveStream(new StreamFraming(maxMessageBytes));
        heardAtNs = owner.nowNs() - SILENCE_NS;
    }

    @Override
    public void decode(byte[] bytes, int from, int length, Sink sink) {
        tcp.decode(bytes, from, length, (message, at, size) -> {
            if (size >= Integer.BYTES + DATA_AT && Bytes.getInt(message, at) == TUNNEL_MARK) {
                in.begin();
                take(message, at + Integer.BYTES, size - Integer.BYTES, sink);
            } else if (size > maxMessageBytes) {
                throw Refusals.tooLarge(size, maxMessageBytes);
            } else {
                sink.onMessage(message, at, size);
            }
        });
    }

    /** Returns false for junk, and throws {@link EOFException} if the other side has closed. It overwrites the bytes. */
    public boolean onDatagram(byte[] datagram, int length, InetSocketAddress from, Sink sink) throws EOFException {
        if (!datagrams.open(datagram, length)) {
            return false;
        }
        long nowNs = owner.nowNs();
        heardAtNs = nowNs;
        int body = PacketCipher.BODY_AT;
        int size = length - Datagrams.OVERHEAD_BYTES;
        int kind = datagram[body];
        boolean isData = kind == DATA && size >= DATA_AT;
        long fresh = isData ? Math.min(size, offsetOf(datagram, body) + size - DATA_AT - in.offset) : 0;
        // Repeats cost the sender less than news does, but not nothing.
        owner.onDatagram(length, Datagrams.OVERHEAD_BYTES + (int) Math.max(fresh, size / 4));
        if (kind == CLOSE) {
            throw new EOFException("The other side closed the connection");
        } else if (size >= PathFinder.NONCE_BODY_BYTES
                && finder.onDatagram(kind, Bytes.getLong(datagram, body + 1), from, nowNs)) {
            out.roundTripNs = Math.min(finder.roundTripNs, LONGEST_ROUND_TRIP_NS);
            out.rewind();
            // The first packet in the tunnel tells the other side where the messages outside the stream end.
            tunnelDueNs = isStreaming ? tunnelDueNs : nowNs;
            isStreaming = true;
        }
        if (isData) {
            take(datagram, body, size, sink);
        }
        return true;
    }

    /** Call {@link #transmit} next. */
    @Override
    public void encode(ByteQueue messages, Output output) throws IOException {
        if (isStreaming) {
            out.add(messages);
        } else {
            tcp.encode(messages, output);
        }
    }

    /** Whether there is cause to {@link #transmit} with no new message. A repeat should wait for a time of its own. */
    public boolean isDue(boolean mayRepeat) {
        long nowNs = owner.nowNs();
        finder.advance(nowNs);
        return in.isAcknowledgementDue(nowNs)
                || (isStreaming
                        && (out.isDue(sendsByDatagram(), nowNs)
                                || mustFallBack(nowNs)
                                || nowNs - tunnelDueNs >= 0
                                || (mayRepeat && out.isRepeatDue(nowNs))));
    }

    public void transmit(Output output) throws IOException {
        long nowNs = owner.nowNs();
        if (!isStreaming && !in.isAcknowledgementDue(nowNs)) {
            return;
        } else if (mustFallBack(nowNs)) {
            finder.onPathFailed(nowNs);
            out.rewind();
        }
        if (!sendsByDatagram()) {
            isStreaming = true;
            out.sendSurely(PIECE_BYTES, false, byTunnel, nowNs);
            if (out.isHeavy(nowNs)) {
                finder.postponeRetry(nowNs);
            }
        } else {
            if (nowNs - tunnelDueNs >= 0) {
                carryByTunnel(0, datagrams.next(), 0, 0);
            }
            out.sendLossy(PIECE_BYTES, byDatagram, nowNs);
        }
        flushTunnel(output);
    }

    /** The last words go where they cannot be lost, or be overtaken by the close. */
    @Override
    public void encodeClose(@Nullable RejectedException cause, Output output) throws IOException {
        InetSocketAddress peer = finder.peer;
        if (tcpIsBroken && peer != null) {
            finder.send(CLOSE, 0, PathFinder.NONCE_BODY_BYTES, peer);
        } else if (isStreaming) {
            out.rewind();
            out.sendSurely(PIECE_BYTES, true, byTunnel, owner.nowNs());
            flushTunnel(output);
        }
    }

    /** TCP has failed without a goodbye, as when a phone changes its address. Returns whether datagrams can carry on. */
    public boolean survivesTcp() {
        tcpIsBroken = true;
        return finder.peer != null && in.hasBegun() && !isLost();
    }

    /**
     * Whether both ways are gone. */
    public boolean isLost() {
        return tcpIsBroken && owner.nowNs() - heardAtNs >= SILENCE_NS;
    }

    /** Until the other side's stream has begun, only TCP can show that the connection lives. */
    public boolean delivers() {
        return in.hasBegun();
    }

    public boolean usesDatagrams() {
        return finder.peer != null;
    }

    /** What cannot go yet, because the other side is behind. */
    public int waitingBytes() {
        return out.waitingBytes();
    }

    @Override
    public int bufferedBytes() {
        return tcp.bufferedBytes() + in.bufferedBytes() + out.bufferedBytes();
    }

    /** If TCP died before the other side's stream began, this side is deaf. It must not go on playing blind. */
    private boolean sendsByDatagram() {
        return finder.peer != null && in.hasBegun();
    }

    private boolean mustFallBack(long nowNs) {
        return finder.peer != null && !tcpIsBroken && (out.isStuck(nowNs) || out.isOutgrown());
    }

    private void take(byte[] packet, int at, int size, Sink sink) {
        long nowNs = owner.nowNs();
        out.onAcknowledged(
                Bytes.getInt(packet, at + ACKNOWLEDGED_AT),
                Bytes.getShort(packet, at + GAP_AT) & 0xFFFF,
                packet[at + LOSS_AT] & 0xFF,
                nowNs);
        in.take(offsetOf(packet, at), packet, at + DATA_AT, size - DATA_AT, sink, nowNs);
    }

    /** A packet has only the low 32 bits. */
    private long offsetOf(byte[] packet, int at) {
        return in.offset + (Bytes.getInt(packet, at + OFFSET_AT) - (int) in.offset);
    }

    private void carryByDatagram(long offset, byte[] bytes, int from, int length) {
        putData(offset, bytes, from, length);
        datagrams.send(DATA_AT + length, Objects.requireNonNull(finder.peer));
    }

    private void carryByTunnel(long offset, byte[] bytes, int from, int length) {
        putData(offset, bytes, from, length);
        tunnel.putInt(Integer.BYTES + DATA_AT + length);
        tunnel.putInt(TUNNEL_MARK);
        tunnel.put(datagrams.next(), PacketCipher.BODY_AT, DATA_AT + length);
        tunnelDueNs = owner.nowNs() + TUNNEL_IDLE_NS;
    }

    private void flushTunnel(Output output) throws IOException {
        if (!tunnel.isEmpty()) {
            tcp.encode(tunnel, output);
            tunnel.clear();
        }
    }

    private void putData(long offset, byte[] bytes, int from, int length) {
        byte[] packet = datagrams.next();
        int at = PacketCipher.BODY_AT;
        packet[at] = DATA;
        packet[at + LOSS_AT] = (byte) datagrams.window.loss();
        Bytes.putInt(packet, at + ACKNOWLEDGED_AT, (int) in.offset);
        // The offset overwrites the upper half.
        Bytes.putInt(packet, at + GAP_AT, in.gap());
        Bytes.putInt(packet, at + OFFSET_AT, (int) offset);
        System.arraycopy(bytes, from, packet, at + DATA_AT, length);
        in.onAcknowledged();
    }
}
