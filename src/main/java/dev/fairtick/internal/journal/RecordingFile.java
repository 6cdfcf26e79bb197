package dev.fairtick.internal.journal;

import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.store.Commits;
import dev.fairtick.internal.wire.ByteQueue;
import java.util.Arrays;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A journal that is only a recording: it frames the header, the ticks, the outages and the result, and passes over the
 * rest.
 */
public final class RecordingFile implements Commits {
    /** Where a recording's bytes go. On the loop, no call may block or throw. */
    public interface Sink {
        void append(byte[] bytes, int from, int length);

        default void end() {}
    }

    private final Function<MatchSetup, Sink> opener;
    private final ByteQueue scratch = new ByteQueue();
    private final ByteQueue frame = new ByteQueue();
    private final CRC32C crc = new CRC32C();
    /** Null before the header, and after the result. */
    private @Nullable Sink sink;

    private boolean hasBegun;

    /** The opener is called with the first header. */
    public RecordingFile(Function<MatchSetup, Sink> opener) {
        this.opener = opener;
    }

    @Override
    public Keeps keeps() {
        return Keeps.TICKS;
    }

    @Override
    public ByteQueue scratch() {
        return scratch;
    }

    @Override
    public void add(long key, long position, byte[] body, int from, int length) {
        RecordKind kind = RecordKind.of(body[from]);
        boolean isHeader = kind == RecordKind.STARTED && !hasBegun;
        if (isHeader) {
            hasBegun = true;
            sink = opener.apply(Format.readHeader(Arrays.copyOfRange(body, from + 1, from + length), 0));
            frame.putInt(Format.MAGIC);
            frame.putInt(Format.VERSION);
        }
        if (sink == null || !(isHeader || kind == RecordKind.TICK || kind == RecordKind.ENDED || Outages.needs(kind))) {
            return;
        }
        // The complement tells a damaged length from a file that was cut short.
        frame.putInt(length);
        frame.putInt(~length);
        frame.put(body, from, length);
        // Never reset, so a frame that is removed or moved spoils the sum too.
        crc.update(body, from, length);
        frame.putInt((int) crc.getValue());
        sink.append(frame.array(), frame.head(), frame.size());
        frame.clear();
        if (kind == RecordKind.ENDED) {
            sink.end();
            sink = null;
        }
    }
}
