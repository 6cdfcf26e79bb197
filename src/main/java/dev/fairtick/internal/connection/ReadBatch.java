package dev.fairtick.internal.connection;

import dev.fairtick.internal.transport.Scratch;
import java.util.ArrayList;
import java.util.List;

/** Puts off decrypting until several sockets are read, for the reason that {@link WriteBatch} gives. */
public final class ReadBatch {
    private final Scratch scratch;
    private final List<Runnable> decodings = new ArrayList<>();

    ReadBatch(Scratch scratch) {
        this.scratch = scratch;
    }

    void add(Runnable decoding) {
        decodings.add(decoding);
        if (!scratch.hasRoomToReceive()) {
            close();
        }
    }

    /** Call it after each poll. */
    public void close() {
        for (int i = 0; i < decodings.size(); i++) {
            decodings.get(i).run();
        }
        decodings.clear();
        scratch.clearReceived();
    }
}
