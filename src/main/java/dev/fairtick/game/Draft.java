package dev.fairtick.game;

import dev.fairtick.internal.spi.Mistakes;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** One message in a {@link MessageBuilder}, and then the next that takes its bytes. */
final class Draft {
    /** The offsets that the message has given out, but for the latest. Most messages have only their root's. */
    private @Nullable BitSet earlierOffsets;

    private int latestOffset;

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
        if (earlierOffsets != null) {
            earlierOffsets.clear();
        }
        latestOffset = 0;
        generation++;
        bytes = null;
        taken = false;
        hasStaleOffset = false;
        followsUnfinished = false;
    }

    int giveOut(int offset) {
        if (latestOffset != 0) {
            earlierOffsets = earlierOffsets != null ? earlierOffsets : new BitSet();
            earlierOffsets.set(latestOffset);
        }
        latestOffset = offset;
        return offset;
    }

    boolean hasGivenOut(int offset) {
        return offset == latestOffset || (earlierOffsets != null && earlierOffsets.get(offset));
    }

    ByteBuffer take() {
        if (bytes == null) {
            throw new IllegalStateException(
                    "The message is not finished: pass what its class's of or finish method returns, or builder.end(rootTable)");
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
