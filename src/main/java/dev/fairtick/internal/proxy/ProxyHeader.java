package dev.fairtick.internal.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The opening of the PROXY protocol, in version 1 or 2. A proxy's own connection, such as a probe, has no client. */
record ProxyHeader(int length, @Nullable InetAddress client) {
    static final int LONGEST = 4 << 10;

    private static final byte[] TEXT_START = "PROXY ".getBytes(ISO_8859_1);
    private static final int LONGEST_LINE = 107;

    private static final byte[] BINARY_START = "\r\n\r\n\0\r\nQUIT\n".getBytes(ISO_8859_1);
    private static final int FIXED_BYTES = 16;
    private static final int LOCAL = 0x20;
    private static final int PROXY = 0x21;
    private static final int INET = 1;
    private static final int INET6 = 2;
    private static final int LAST_FAMILY = 3;
    private static final int LAST_TRANSPORT = 2;

    /**
     * Reads a connection's first bytes, and returns null if it takes more of them.
     *
     * @throws RejectedException if no header of at most {@link #LONGEST} bytes begins so
     */
    static @Nullable ProxyHeader parse(byte[] bytes) {
        if (agrees(bytes, TEXT_START)) {
            return parseText(new String(bytes, 0, Math.min(bytes.length, LONGEST_LINE), ISO_8859_1));
        } else if (agrees(bytes, BINARY_START)) {
            return bytes.length < FIXED_BYTES ? null : parseBinary(bytes);
        }
        throw bad("is missing, though proxyProtocolFrom names this address");
    }

    private static @Nullable ProxyHeader parseText(String text) {
        int end = text.indexOf('\n');
        if (end < 0 && text.length() < LONGEST_LINE) {
            return null;
        } else if (end < 0 || text.charAt(end - 1) != '\r') {
            throw bad("has no CR LF within " + LONGEST_LINE + " bytes");
        }
        String[] words = text.substring(0, end - 1).split(" ", -1);
        if (words[1].equals("UNKNOWN")) {
            return new ProxyHeader(end + 1, null);
        }
        InetAddress client = words.length == 6 ? IpLiteral.parse(words[2]) : null;
        if (client == null || !words[1].matches("TCP[46]")) {
            throw bad("is not like PROXY TCP4 SOURCE DESTINATION PORT PORT");
        }
        return new ProxyHeader(end + 1, client);
    }

    private static @Nullable ProxyHeader parseBinary(byte[] bytes) {
        int command = bytes[12];
        int family = (bytes[13] & 0xF0) >> 4;
        int length = FIXED_BYTES + (((bytes[14] & 0xFF) << 8) | (bytes[15] & 0xFF));
        if (command != LOCAL && (command != PROXY || family > LAST_FAMILY || (bytes[13] & 0x0F) > LAST_TRANSPORT)) {
            throw bad("has an unknown version, command or address family");
        } else if (length > LONGEST) {
            throw bad("is longer than " + LONGEST + " bytes");
        } else if (bytes.length < length) {
            return null;
        } else if (command == LOCAL || (family != INET && family != INET6)) {
            return new ProxyHeader(length, null);
        }
        int addressBytes = family == INET ? 4 : 16;
        if (length < FIXED_BYTES + 2 * (addressBytes + Short.BYTES)) {
            throw bad("is too short for its addresses");
        }
        try {
            return new ProxyHeader(
                    length,
                    InetAddress.getByAddress(Arrays.copyOfRange(bytes, FIXED_BYTES, FIXED_BYTES + addressBytes)));
        } catch (UnknownHostException wrongSize) {
            throw new IllegalStateException(wrongSize);
        }
    }

    private static boolean agrees(byte[] bytes, byte[] start) {
        int common = Math.min(bytes.length, start.length);
        return Arrays.equals(bytes, 0, common, start, 0, common);
    }

    private static RejectedException bad(String problem) {
        return new RejectedException(RejectReason.PROTOCOL_ERROR, "The PROXY header " + problem);
    }
}
