package dev.fairtick.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.support.Frames;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/** A client that has the keys, and seals whatever it likes for a server's {@link DatagramPath}. */
public final class HostileClient implements DatagramPath.Owner {
    private static final InetSocketAddress ADDRESS = new InetSocketAddress(InetAddress.getLoopbackAddress(), 1);
    private static final Scratch SCRATCH = new Scratch();
    private static final int LARGEST_MESSAGE = 100;

    public final DatagramPath server;
    public int messages;

    private final Datagrams own;
    private long nowNs;

    /** The server's challenges are all 0. */
    public HostileClient() {
        byte[] keys = new byte[Datagrams.KEY_BYTES];
        Datagrams theirs = new Datagrams(1, keys, true, SCRATCH, (datagram, to) -> {});
        server =
                new DatagramPath(new StreamFraming(LARGEST_MESSAGE), new PathFinder.OfServer(theirs, () -> 0, 0), this);
        own = new Datagrams(1, keys, false, SCRATCH, (datagram, to) -> {
            try {
                server.onDatagram(datagram.array().clone(), datagram.limit(), to, this::take);
            } catch (EOFException closed) {
                throw Refusals.noSeat();
            }
        });
    }

    /** Each packet meets a server that has data of its own under way. */
    public void send(byte[] body, boolean byTunnel, int afterMs) throws IOException {
        nowNs += afterMs * 1_000_000L;
        if (byTunnel) {
            byte[] frame = Frames.stream(Frames.join(new byte[] {0, 0, -2, -1}, body));
            server.decode(frame, 0, frame.length, this::take);
        } else {
            System.arraycopy(body, 0, own.next(), PacketCipher.BODY_AT, body.length);
            own.send(body.length, ADDRESS);
        }
        ByteQueue state = new ByteQueue();
        state.putEntry(new byte[700], 0, 700);
        Output nowhere = (bytes, oneRecord) -> {};
        server.encode(state, nowhere);
        server.isDue(true);
        server.transmit(nowhere);
    }

    @Override
    public long nowNs() {
        return nowNs;
    }

    @Override
    public void onDatagram(int bytes, int cost) {
        assertThat(cost).isBetween(Math.max(Datagrams.OVERHEAD_BYTES, bytes / 4), bytes);
    }

    private void take(byte[] bytes, int from, int length) {
        assertThat(length).isLessThanOrEqualTo(LARGEST_MESSAGE);
        messages++;
    }
}
