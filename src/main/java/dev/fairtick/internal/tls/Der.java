package dev.fairtick.internal.tls;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.security.PublicKey;
import java.util.Arrays;

/** The little of DER that pins, PKCS#1 and SEC1 keys and self-signing take. The JDK's own is not public. */
final class Der {
    static final int INTEGER = 0x02;
    static final int BIT_STRING = 0x03;
    static final int OCTET_STRING = 0x04;
    static final int SEQUENCE = 0x30;

    private Der() {}

    static byte[] element(int tag, byte[]... contents) {
        int length = Arrays.stream(contents).mapToInt(part -> part.length).sum();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        if (length < 0x80) {
            out.write(length);
        } else {
            int count = (BigInteger.valueOf(length).bitLength() + 7) / 8;
            out.write(0x80 | count);
            for (int i = count - 1; i >= 0; i--) {
                out.write(length >>> (8 * i));
            }
        }
        Arrays.stream(contents).forEach(part -> out.write(part, 0, part.length));
        return out.toByteArray();
    }

    /** The AlgorithmIdentifier of a public key, whole. */
    static byte[] algorithmOf(PublicKey key) {
        byte[] info = key.getEncoded();
        int algorithm = contentStart(info, 0);
        return Arrays.copyOfRange(info, algorithm, end(info, algorithm));
    }

    /** The bits of a public key, without the algorithm around them. */
    static byte[] bitsOf(PublicKey key) {
        byte[] info = key.getEncoded();
        int bits = end(info, contentStart(info, 0));
        // The first byte counts unused bits.
        return Arrays.copyOfRange(info, contentStart(info, bits) + 1, end(info, bits));
    }

    private static int contentStart(byte[] der, int at) {
        return at + 2 + (der[at + 1] < 0 ? der[at + 1] & 0x7F : 0);
    }

    private static int end(byte[] der, int at) {
        int start = contentStart(der, at);
        return start
                + (der[at + 1] < 0
                        ? new BigInteger(1, Arrays.copyOfRange(der, at + 2, start)).intValue()
                        : der[at + 1]);
    }
}
