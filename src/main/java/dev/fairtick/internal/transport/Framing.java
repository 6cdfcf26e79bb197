package dev.fairtick.internal.transport;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Finds messages in plaintext and puts them into it. One instance serves one connection. */
public interface Framing {
    /** Takes what a framing finds. Any call may throw {@link RejectedException} to stop the decoding. */
    interface Sink {
        void onMessage(byte[] bytes, int from, int length);

        /** Something that took work but was no message, such as a ping. */
        default void onOverhead() {}

        /** A WebSocket's opening request had this X-Forwarded-For, which anyone can write. */
        default void onForwardedFor(String header) {}

        /** The framing has an answer of its own for the next write. */
        default void onAnswerReady() {}

        /** The other side said goodbye within the framing. */
        default void onGoodbye() {}
    }

    /**
     * Takes the next plaintext, which it may overwrite.
     *
     * @throws RejectedException if the bytes break the framing or its size limit
     */
    void decode(byte[] bytes, int from, int length, Sink sink);

    /** Writes the entries of the queue, and leaves them in it. */
    void encode(ByteQueue messages, Output output) throws IOException;

    /** Writes the framing's last words. */
    default void encodeClose(@Nullable RejectedException cause, Output output) throws IOException {}

    /** The memory that it keeps for a message that is not whole yet. */
    default int bufferedBytes() {
        return 0;
    }

    default boolean isClassic() {
        return false;
    }
}
