package dev.fairtick.internal.loop;

import dev.fairtick.internal.connection.Connections;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.util.BufferOwner;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/** Bounds the buffers of all clients together. Newcomers give way first, and then those who are furthest behind. */
public final class MemoryBudget {
    /** What any client in good order uses. It is never taken away. */
    private static final int ORDINARY_BYTES = 4 << 10;

    /** Counting touches every buffer, so while they are nearly empty only each fifth sweep does. */
    private static final int CALLS_SKIPPED_WHEN_LOW = 4;

    private static final int LEAST_READ_BYTES = 256 << 10;

    private record Usage(BufferOwner owner, long bytes) {}

    private final Connections connections;
    private final MatchRegistry matches;
    private final long limitBytes;

    private long totalBytes;
    private int skipped;
    private long readBytesAtCount;

    public MemoryBudget(Connections connections, MatchRegistry matches, long limitBytes) {
        this.connections = connections;
        this.matches = matches;
        this.limitBytes = limitBytes;
    }

    /** Input can fill a small heap between two sweeps. */
    void afterReads() {
        if (connections.readBytes - readBytesAtCount > Math.max(LEAST_READ_BYTES, limitBytes / 16)) {
            enforce();
        }
    }

    void sweep() {
        if (totalBytes >= limitBytes / 16 || skipped++ >= CALLS_SKIPPED_WHEN_LOW) {
            enforce();
        }
    }

    private void enforce() {
        skipped = 0;
        readBytesAtCount = connections.readBytes;
        totalBytes = 0;
        forEachOwner(owner -> totalBytes += owner.bufferedBytes());
        connections.setShortOfMemory(totalBytes > limitBytes - limitBytes / 4);
        if (totalBytes <= limitBytes) {
            return;
        }
        List<Usage> largest = new ArrayList<>();
        forEachOwner(owner -> {
            if (owner.sheddableBytes() > ORDINARY_BYTES) {
                largest.add(new Usage(owner, owner.sheddableBytes()));
            }
        });
        largest.sort(Comparator.comparingLong(Usage::bytes).reversed());
        for (int i = 0; i < largest.size() && totalBytes > limitBytes; i++) {
            largest.get(i).owner().shedBuffers();
            totalBytes -= largest.get(i).bytes();
        }
    }

    private void forEachOwner(Consumer<BufferOwner> action) {
        connections.forEachBuffer(action);
        matches.forEachBuffer(action);
    }
}
