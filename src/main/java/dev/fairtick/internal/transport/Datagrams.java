package dev.fairtick.internal.transport;

import dev.fairtick.internal.wire.Bytes;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/** One connection's datagrams, each sealed under its own number, and opened at most once. */
public final class Datagrams {
    public static final int KEY_BYTES = 2 * PacketCipher.KEY_BYTES;
    static final int OVERHEAD_BYTES = PacketCipher.BODY_AT + PacketCipher.TAG_BYTES;

    private static final long LAST_NUMBER = 0xFFFF_FFFFL;

    /** Where sealed datagrams go. */
    public interface Sender {
        void send(ByteBuffer datagram, InetSocketAddress to);
    }

    final ReplayWindow window = new ReplayWindow();

    /** Whether the last that was opened is the newest so far. */
    boolean wasNewest;

    private final long id;
    private final PacketCipher sealer;
    private final PacketCipher opener;
    private final Scratch scratch;
    private final Sender sender;
    private long number;

    public Datagrams(long id, byte[] keys, boolean isServer, Scratch scratch, Sender sender) {
        this.id = id;
        this.scratch = scratch;
        this.sender = sender;
        sealer = new PacketCipher(keys, isServer ? PacketCipher.KEY_BYTES : 0, scratch.cipherBuffers);
        opener = new PacketCipher(keys, isServer ? 0 : PacketCipher.KEY_BYTES, scratch.cipherBuffers);
    }

    /** Returns 0 for a datagram of a size that none has. */
    public static long idOf(byte[] datagram, int length) {
        return length > OVERHEAD_BYTES && length <= PacketCipher.LARGEST_DATAGRAM ? Bytes.getLong(datagram, 0) : 0;
    }

    /** The body of the next datagram goes into this array, from {@link PacketCipher#BODY_AT} on. */
    byte[] next() {
        return scratch.datagramOut.array();
    }

    /** Once the numbers are used up nothing is sent, as on a path that is blocked. */
    void send(int bodyBytes, InetSocketAddress to) {
        if (number < LAST_NUMBER) {
            Bytes.putLong(next(), 0, id);
            Bytes.putInt(next(), PacketCipher.NUMBER_AT, (int) ++number);
            sender.send(scratch.datagramOut.clear().limit(sealer.seal(next(), PacketCipher.BODY_AT + bodyBytes)), to);
        }
    }

    /** Decrypts it in place, and returns false if it is forged, damaged or has come before. */
    boolean open(byte[] datagram, int length) {
        if (idOf(datagram, length) != id) {
            return false;
        }
        long its = Integer.toUnsignedLong(Bytes.getInt(datagram, PacketCipher.NUMBER_AT));
        if (!window.isNew(its) || !opener.open(datagram, length - PacketCipher.TAG_BYTES)) {
            return false;
        }
        wasNewest = window.add(its);
        return true;
    }
}
