package dev.fairtick.game;

import dev.fairtick.internal.spi.Mistakes;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** One message in a {@link MessageBuilder}, and then the next that takes its bytes. */
final class Draft {
    /** The offsets that the message has given out. */
    final BitSet offsets = new BitSet();

    /** Counts the messages that it has held. */
    int generation;

    /** Null until the message is finished. It then lies from the position to the end. */
    @Nullable
    ByteBuffer bytes;

    /** Whether its bytes have been taken, so that the next message may go over them. */
    boolean taken;

    boolean hasStaleOffset;
    boolean hasForeignOpcode;
    boolean followsUnfinished;

    void reset() {
        offsets.clear();
        generation++;
        bytes = null;
        taken = false;
        hasStaleOffset = false;
        followsUnfinished = false;
    }

    ByteBuffer take() {
        if (bytes == null) {
            throw new IllegalStateException("The message is not finished: pass builder.end(rootTable)");
        }
        taken = true;
        return bytes;
    }

    /** What is wrong with the message, as far as its builder can tell. */
    @Nullable
    String mistake() {
        return hasStaleOffset ? Mistakes.STALE_OFFSET : hasForeignOpcode ? Mistakes.FOREIGN_OPCODE : null;
    }
}
