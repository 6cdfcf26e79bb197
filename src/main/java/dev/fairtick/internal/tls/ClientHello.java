package dev.fairtick.internal.tls;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;

/** What a ClientHello (RFC 8446) offers, as far as it has arrived. {@code SSLEngine} does not tell before it has chosen. */
public record ClientHello(boolean offersResumption, Set<Integer> groups, Set<Integer> keyShares) {
    /** After the headers of record and message, the version and the random. */
    private static final int SESSION_ID_AT = 43;

    private static final int SUPPORTED_GROUPS = 10;
    private static final int SESSION_TICKET = 35;
    private static final int PRE_SHARED_KEY = 41;
    private static final int KEY_SHARE = 51;
    private static final int MOST_GROUPS = 64;

    /** Takes any bytes. Nothing says that what they offer is good. */
    public static ClientHello parse(byte[] record) {
        boolean resumes = false;
        Set<Integer> groups = new HashSet<>();
        Set<Integer> shares = new HashSet<>();
        try {
            ByteBuffer hello = ByteBuffer.wrap(record).position(SESSION_ID_AT);
            take(hello, Byte.toUnsignedInt(hello.get()));
            take(hello, hello.getChar());
            take(hello, Byte.toUnsignedInt(hello.get()) + Short.BYTES);
            while (hello.hasRemaining()) {
                int type = hello.getChar();
                ByteBuffer data = take(hello, hello.getChar());
                resumes |= data.hasRemaining() && (type == PRE_SHARED_KEY || type == SESSION_TICKET);
                if (type == SUPPORTED_GROUPS || type == KEY_SHARE) {
                    readGroups(take(data, data.getChar()), type == KEY_SHARE, type == KEY_SHARE ? shares : groups);
                }
            }
        } catch (BufferUnderflowException | IllegalArgumentException cutShort) {
            // The engine will wait for the rest, or refuse it.
        }
        return new ClientHello(resumes, groups, shares);
    }

    private static void readGroups(ByteBuffer list, boolean withKeys, Set<Integer> into) {
        while (list.hasRemaining() && into.size() < MOST_GROUPS) {
            into.add((int) list.getChar());
            take(list, withKeys ? list.getChar() : 0);
        }
    }

    private static ByteBuffer take(ByteBuffer bytes, int count) {
        ByteBuffer taken = bytes.slice().limit(count);
        bytes.position(bytes.position() + count);
        return taken;
    }
}
