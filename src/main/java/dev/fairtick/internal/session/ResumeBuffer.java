package dev.fairtick.internal.session;

import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.States;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One session's counts, and the messages that its client has not acknowledged.
 *
 * <p>Messages are numbered by counting, so none carries a number. Of a replaceable kind only the latest is kept. On
 * overflow the oldest messages go, and a client that needs them cannot resume.
 */
final class ResumeBuffer {
    private static final long NONE = -1;

    final long session;
    final InputCount inputs;

    private final int limitBytes;
    /** Each entry is the low 32 bits of a message's number, then the message. */
    private final ByteQueue kept = new ByteQueue();

    private final States states;
    private final States.@Nullable State[] latest;
    private final long[] latestNumber;
    private long sent;
    /** A client that has received fewer than this cannot resume. */
    private long floor;
    /** The most that the client has said it has. */
    private long acknowledged;

    ResumeBuffer(ResumeRequest hello, States states, int replaceableKinds, int limitBytes) {
        this.states = states;
        this.session = hello.session();
        this.limitBytes = limitBytes;
        inputs = new InputCount(hello);
        // A session with a past that the server has forgotten starts beyond it, so it can never seem to resume.
        sent = hello.received() == 0 && hello.sent() == 0 ? 0 : hello.received() + 1;
        floor = sent;

        latest = new States.State[replaceableKinds];
        latestNumber = new long[replaceableKinds];
        Arrays.fill(latestNumber, NONE);
    }

    long floor() {
        return floor;
    }

    long sent() {
        return sent;
    }

    void add(int replaceableKind, byte[] message, int from, int length) {
        if (replaceableKind >= 0) {
            states.release(latest[replaceableKind]);
            latest[replaceableKind] = states.keep(message, from, length);
            latestNumber[replaceableKind] = sent++;
            return;
        }
        kept.putInt(Integer.BYTES + length);
        kept.putInt((int) sent++);
        kept.put(message, from, length);
        while (kept.size() > limitBytes) {
            floor = numberAt(kept.head()) + 1;
            kept.dropEntry();
        }
    }

    void skip() {
        sent++;
    }

    /** Whether the client has since said, or sent, more than it had when it made this request. */
    boolean isAheadOf(ResumeRequest request) {
        return request.received() < acknowledged || request.sent() < inputs.received;
    }

    long bufferedBytes() {
        return keptBytes() + States.bytesPerHolder(latest);
    }

    /** Of the messages that no later one replaces. */
    long keptBytes() {
        return kept.array().length;
    }

    void acknowledge(long count) {
        if (count <= sent) {
            acknowledged = Math.max(acknowledged, count);
        }
        if (count > floor && count <= sent) {
            floor = count;
            while (!kept.isEmpty() && numberAt(kept.head()) < count) {
                kept.dropEntry();
            }
        }
    }

    /** A backlog that would overflow the connection's queue would fail the same way on every attempt. */
    boolean reaches(long clientReceived, int queueBytes) {
        acknowledge(clientReceived);
        // Each kept message may need a Skipped of about its own size before it.
        long backlogBytes = 3L * kept.size()
                + Arrays.stream(latest)
                        .mapToLong(state -> state == null ? 0 : state.bytes.size())
                        .sum();
        return clientReceived >= floor && clientReceived <= sent && backlogBytes < queueBytes - queueBytes / 8;
    }

    /** A client that lacks any of it can no longer resume. */
    void forgetUnacknowledged() {
        floor = sent;
        kept.release();
        Arrays.stream(latest).forEach(states::release);
        Arrays.fill(latest, null);
    }

    /** Goes on counting from here, with nothing to resend. */
    void restartAt(long count) {
        sent = count;
        forgetUnacknowledged();
    }

    void resend(long clientReceived, Link link, ControlCodec codec) {
        long next = clientReceived;
        int at = kept.head();
        while (next < sent) {
            long keptNumber = at < kept.tail() ? numberAt(at) : sent;
            int kind = firstReplaceableBetween(next, keptNumber);
            long number = kind >= 0 ? latestNumber[kind] : keptNumber;
            if (number > next) {
                link.send(codec.skipped(number - next));
            }
            if (kind >= 0) {
                ByteQueue state = Objects.requireNonNull(latest[kind]).bytes;
                link.send(kind, state.array(), state.head(), state.size());
            } else if (at < kept.tail()) {
                link.send(
                        Link.RELIABLE,
                        kept.array(),
                        at + ByteQueue.ENTRY_OVERHEAD + Integer.BYTES,
                        kept.entryLength(at) - Integer.BYTES);
                at = kept.nextEntry(at);
            }
            next = number + 1;
        }
    }

    private int firstReplaceableBetween(long from, long to) {
        int first = -1;
        for (int kind = 0; kind < latestNumber.length; kind++) {
            if (latestNumber[kind] >= from && latestNumber[kind] < (first < 0 ? to : latestNumber[first])) {
                first = kind;
            }
        }
        return first;
    }

    private long numberAt(int entry) {
        int behind = (int) sent - Bytes.getInt(kept.array(), entry + ByteQueue.ENTRY_OVERHEAD);
        return sent - behind;
    }
}
