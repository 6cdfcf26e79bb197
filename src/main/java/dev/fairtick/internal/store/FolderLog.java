package dev.fairtick.internal.store;

import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A folder's log: a file for each segment. A random mark, which is also in the file's name, begins it and ends each
 * batch. An empty witness stands beside each, so that a segment cannot be deleted unnoticed.
 */
final class FolderLog {
    private static final Pattern NAME = Pattern.compile("\\p{XDigit}{16}-(\\p{XDigit}{16})\\.(log|witness)");

    private static final String SEGMENT = ".log";
    private static final String WITNESS = ".witness";

    private final Folder folder;
    private final boolean synced;
    private final long mark;
    private final ByteQueue buffer = new ByteQueue();
    private Folder.@Nullable File file;
    private long segment = -1;
    private long size;
    private long lastBatch;
    private boolean closed;

    FolderLog(Folder folder, boolean synced, long mark) {
        this.folder = folder;
        this.synced = synced;
        this.mark = mark;
    }

    /** A write that fails is made again at the same place, over whatever part of it got there. */
    synchronized void append(long wanted, long batch, byte[] bytes) throws IOException {
        if (closed) {
            throw new ClosedChannelException();
        } else if (batch == lastBatch) {
            return;
        }
        Folder.File out = file != null && segment == wanted ? file : begin(wanted);
        buffer.clear();
        if (size == 0) {
            buffer.putLong(mark);
        }
        buffer.put(bytes, 0, bytes.length);
        buffer.putLong(mark);
        out.write(size, buffer.array(), buffer.head(), buffer.size());
        if (synced) {
            out.sync();
        }
        size += buffer.size();
        lastBatch = batch;
    }

    /** For the store's other thread. */
    void drop(long number) throws IOException {
        delete(List.of(nameOf(number)));
    }

    synchronized void close() throws IOException {
        closed = true;
        closeFile();
    }

    /** The segments that any server has left, oldest first, with those of which only the witness is there. */
    List<String> files() throws IOException {
        return folder.list().stream()
                .filter(NAME.asMatchPredicate())
                .map(name -> name.replace(WITNESS, SEGMENT))
                .distinct()
                .sorted()
                .toList();
    }

    void delete(List<String> segments) throws IOException {
        for (String name : segments) {
            folder.delete(name.replace(SEGMENT, WITNESS));
        }
        folder.sync();
        for (String name : segments) {
            folder.delete(name);
        }
    }

    static long markOf(String name) {
        return HexFormat.fromHexDigitsToLong(NAME.matcher(name).replaceFirst("$1"));
    }

    private Folder.File begin(long number) throws IOException {
        closeFile();
        Folder.File opened = folder.open(nameOf(number));
        file = opened;
        // Even in a folder that is not synced, no witness may get to the disk before its segment.
        folder.sync();
        folder.open(nameOf(number).replace(SEGMENT, WITNESS)).close();
        segment = number;
        size = 0;
        return opened;
    }

    private void closeFile() throws IOException {
        Folder.File last = file;
        file = null;
        if (last != null) {
            last.close();
        }
    }

    private String nameOf(long number) {
        return HexFormat.of().toHexDigits(number) + "-" + HexFormat.of().toHexDigits(mark) + SEGMENT;
    }
}
