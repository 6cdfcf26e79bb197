package dev.fairtick.internal.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.Rejected;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.transport.Framing;
import dev.fairtick.internal.transport.Socket;
import dev.fairtick.internal.transport.Wire;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One connection's messages from when they are sent until they go out together in one write. */
final class Outbox {
    enum Ending {
        SEND,
        /** Encrypt now, and leave the socket's write to a batch. */
        STAGE,
        /** Say goodbye on every layer. */
        CLOSE
    }

    private final Shared shared;
    private final Socket socket;
    private final Wire wire;
    private final Framing framing;
    private final ByteQueue messages = new ByteQueue();
    private int count;
    private boolean overflowed;

    Outbox(Shared shared, Socket socket, Wire wire, Framing framing) {
        this.shared = shared;
        this.socket = socket;
        this.wire = wire;
        this.framing = framing;
    }

    /** Past the limit it keeps nothing more, since a gap would be worse than an end. */
    void add(byte[] message, int from, int length) {
        overflowed |=
                (long) messages.size() + socket.unsentBytes() + length > shared.bounds.get(Limit.QUEUED_OUTPUT_BYTES);
        if (!overflowed) {
            messages.putEntry(message, from, length);
            count++;
        }
    }

    /** Whatever the limit. */
    void addRejected(RejectReason reason, String text) {
        MessageBuilder out = shared.out;
        // Through bytes, because a cut or foreign text may hold half a surrogate pair, on which the builder throws.
        int textOffset = out.createString(UTF_8.encode(text));
        out.end(Rejected.createRejected(
                out, Rejected.OPCODE, (short) reason.ordinal(), textOffset, reason.isRetryable()));
        messages.putEntry(out.dataBuffer().array(), out.dataBuffer().position(), out.offset());
        count++;
    }

    boolean isEmpty() {
        return messages.isEmpty();
    }

    boolean hasOverflowed() {
        return overflowed;
    }

    void discard() {
        messages.release();
        count = 0;
    }

    void write(Ending ending, @Nullable RejectedException cause) throws IOException {
        wire.beginWrite();
        framing.encode(messages, wire);
        messages.clear();
        shared.stats.add(Count.SENT_MESSAGES, count);
        count = 0;
        switch (ending) {
            case SEND -> wire.send();
            case STAGE -> wire.stage();
            case CLOSE -> {
                framing.encodeClose(cause, wire);
                wire.sendAndEnd();
            }
        }
    }
}
