package dev.fairtick.internal.connection;

import dev.fairtick.internal.session.Link;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.ObjIntConsumer;

/** Messages that wait for a slow link, in order. Of each replaceable kind only the latest stays. */
final class Backlog {
    /** About what the JVM needs to keep one. */
    private static final int OVERHEAD_BYTES = 80;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Message(int kind, byte[] bytes) {}

    private final Map<Long, Message> byNumber = new LinkedHashMap<>();
    private final Map<Integer, Long> latestOfKind = new HashMap<>();
    private long added;
    private long bytes;

    /** Returns whether it replaced an earlier message. */
    boolean add(int kind, byte[] message, int from, int length) {
        Long stale = kind == Link.RELIABLE ? null : latestOfKind.put(kind, added);
        Message replaced = stale == null ? null : byNumber.remove(stale);
        byNumber.put(added++, new Message(kind, Arrays.copyOfRange(message, from, from + length)));
        bytes += length - (replaced == null ? 0 : replaced.bytes().length);
        return replaced != null;
    }

    long bytes() {
        return bytes;
    }

    long bufferedBytes() {
        return bytes + (long) OVERHEAD_BYTES * byNumber.size();
    }

    /** Hands over the messages, and in their places the numbers of those that were replaced. */
    void drain(ObjIntConsumer<byte[]> messages, LongConsumer skipped) {
        long next = 0;
        for (Map.Entry<Long, Message> entry : byNumber.entrySet()) {
            if (entry.getKey() > next) {
                skipped.accept(entry.getKey() - next);
            }
            messages.accept(entry.getValue().bytes(), entry.getValue().kind());
            next = entry.getKey() + 1;
        }
    }
}
