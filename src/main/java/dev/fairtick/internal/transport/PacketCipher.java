package dev.fairtick.internal.transport;

import dev.fairtick.internal.wire.Bytes;
import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Seals or opens the datagrams of one direction: AES-128 in counter mode, then HMAC-SHA-256 cut to 16 bytes, as SRTP does.
 * Unity has no AES-GCM.
 *
 * <p>A datagram is the connection's id, its own number, the encrypted body, and the tag over all of those.
 */
final class PacketCipher {
    /** What every path on the Internet carries whole (RFC 8085). */
    static final int LARGEST_DATAGRAM = 1_200;

    static final int KEY_BYTES = 48;
    static final int NUMBER_AT = Long.BYTES;
    static final int BODY_AT = NUMBER_AT + Integer.BYTES;
    static final int TAG_BYTES = 16;

    private static final int BLOCK = 16;
    private static final int BLOCKS = (LARGEST_DATAGRAM + BLOCK - 1) / BLOCK;

    /** What the ciphers of one thread share. */
    static final class Buffers {
        final byte[] counters = new byte[BLOCKS * BLOCK];
        final byte[] keyStream = new byte[BLOCKS * BLOCK];
        final byte[] tag = new byte[32];

        Buffers() {
            for (int block = 0; block < BLOCKS; block++) {
                counters[block * BLOCK + BLOCK - 1] = (byte) block;
            }
        }
    }

    private final Cipher aes;
    private final Mac hmac;
    private final Buffers buffers;

    @SuppressWarnings(
            "InsecureCryptoUsage") // It encrypts counters only. The JDK's own CTR would need a dear init each time.
    PacketCipher(byte[] keys, int from, Buffers buffers) {
        this.buffers = buffers;
        try {
            aes = Cipher.getInstance("AES/ECB/NoPadding");
            aes.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(keys, from, BLOCK, "AES"));
            hmac = Mac.getInstance("HmacSHA256");
            hmac.init(new SecretKeySpec(keys, from + BLOCK, KEY_BYTES - BLOCK, "HmacSHA256"));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** In place. No number may be used twice. Returns the length with the tag. */
    int seal(byte[] datagram, int length) {
        crypt(datagram, length);
        System.arraycopy(tagOf(datagram, length), 0, datagram, length, TAG_BYTES);
        return length + TAG_BYTES;
    }

    /** In place, and only if the tag after this length is right. */
    boolean open(byte[] datagram, int length) {
        byte[] tag = tagOf(datagram, length);
        // With no branch that would tell how much of it was.
        long wrong = (Bytes.getLong(tag, 0) ^ Bytes.getLong(datagram, length))
                | (Bytes.getLong(tag, Long.BYTES) ^ Bytes.getLong(datagram, length + Long.BYTES));
        if (wrong == 0) {
            crypt(datagram, length);
        }
        return wrong == 0;
    }

    private byte[] tagOf(byte[] datagram, int length) {
        try {
            hmac.update(datagram, 0, length);
            hmac.doFinal(buffers.tag, 0);
            return buffers.tag;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private void crypt(byte[] datagram, int length) {
        int bytes = length - BODY_AT;
        int blocks = (bytes + BLOCK - 1) / BLOCK;
        int number = Bytes.getInt(datagram, NUMBER_AT);
        for (int block = 0; block < blocks; block++) {
            Bytes.putInt(buffers.counters, block * BLOCK, number);
        }
        try {
            aes.update(buffers.counters, 0, blocks * BLOCK, buffers.keyStream, 0);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
        byte[] keyStream = buffers.keyStream;
        for (int i = 0; i < bytes; i++) {
            datagram[BODY_AT + i] ^= keyStream[i];
        }
    }
}
