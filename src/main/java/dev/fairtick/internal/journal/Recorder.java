package dev.fairtick.internal.journal;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.util.LogThrottle;
import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries recordings from the loop to the disk. The loop only copies into memory, under a lock that is never held
 * during I/O. When the disk falls too far behind, a recording that needs more room ends at its last whole tick.
 */
public final class Recorder {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.Recordings");

    private static final int EXPORT_BUFFER_BYTES = 64 << 10;
    private static final int NAME_HASH_BYTES = 6;

    /** Creates a file, in place of any of that name. */
    public interface Disk {
        WritableByteChannel create(Path file) throws IOException;
    }

    private final Path folder;
    private final Disk disk;
    private final int bufferLimit;
    private final Stats stats;
    private final AtomicLong buffered = new AtomicLong();
    private final AtomicInteger unfinished = new AtomicInteger();
    private final LogThrottle throttle = new LogThrottle();
    private final Object lock = new Object();
    private List<Tape> changed = new ArrayList<>();
    private List<Tape> beingWritten = new ArrayList<>();

    public Recorder(Path folder, Disk disk, int bufferLimit, Stats stats) {
        this.folder = folder;
        this.disk = disk;
        this.bufferLimit = bufferLimit;
        this.stats = stats;
    }

    /** Creates the folder, and proves that it takes files. */
    public static void prepare(Path folder) throws IOException {
        try {
            Files.delete(Files.createTempFile(Files.createDirectories(folder), ".probe", ""));
        } catch (IOException e) {
            throw new IOException("Cannot write recordings to " + folder.toAbsolutePath() + ": " + e, e);
        }
    }

    /** For the owner alone, because the header holds the seed of a match that is still being played. */
    public static WritableByteChannel createPrivateFile(Path file) throws IOException {
        Files.deleteIfExists(file);
        Set<StandardOpenOption> options = Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        return file.getFileSystem().supportedFileAttributeViews().contains("posix")
                ? FileChannel.open(
                        file,
                        options,
                        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))
                : FileChannel.open(file, options);
    }

    public Path fileOf(MatchSetup setup) {
        return folder.resolve(nameFor(setup.matchId())
                + HexFormat.of().formatHex(RandomStream.hashOf(setup.seed()), 0, NAME_HASH_BYTES) + ".ftr");
    }

    /** The files in a folder that may be this match's. Only their headers can tell. */
    public static List<Path> candidatesFor(String matchId, Path folder) throws IOException {
        List<Path> found = new ArrayList<>();
        try (DirectoryStream<Path> files =
                Files.newDirectoryStream(folder, nameFor(matchId) + "?".repeat(2 * NAME_HASH_BYTES) + ".ftr")) {
            files.forEach(found::add);
        }
        return found;
    }

    /** The id is a client's text: it must not reach another folder, and the hash after it keeps lookalikes apart. */
    private static String nameFor(String matchId) {
        return matchId.replaceAll("[^A-Za-z0-9_-]", "_").replaceFirst("^-", "_") + "-";
    }

    /** On the loop. */
    public RecordingWriter open(MatchSetup setup) {
        unfinished.incrementAndGet();
        return new RecordingWriter(setup, new Tape(fileOf(setup), setup.matchId()));
    }

    /** Writes a finished match's whole recording from its journal. It blocks, and reports its own failure. */
    public void export(StoredMatch stored, Ending ending) {
        Path file = fileOf(ending.setup());
        try (WritableByteChannel channel = disk.create(file)) {
            OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), EXPORT_BUFFER_BYTES);
            stored.export(ending, (bytes, from, length) -> {
                try {
                    out.write(bytes, from, length);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            out.flush();
            sync(channel);
        } catch (IOException | RuntimeException e) {
            stats.count(Count.RECORDING_FAILURES);
            reportCutShort(ending.setup().matchId(), file, e.toString());
        }
    }

    /** The number of recordings that are not yet closed. */
    public int unfinished() {
        return unfinished.get();
    }

    /** Writes all that has gathered. One thread calls it, several times a second. */
    public void writeOut() {
        synchronized (lock) {
            List<Tape> empty = beingWritten;
            beingWritten = changed;
            changed = empty;
        }
        beingWritten.forEach(Tape::write);
        // Syncing is slow, so it waits until every file has its bytes.
        beingWritten.forEach(Tape::closeIfDone);
        beingWritten.clear();
    }

    private static void sync(@Nullable WritableByteChannel channel) throws IOException {
        if (channel instanceof FileChannel real) {
            real.force(false);
        }
    }

    private void reportCutShort(String matchId, Path file, String why) {
        if (throttle.allows(System.nanoTime())) {
            LOG.error(
                    "A recording is cut short match={} file={} error={}{}",
                    Text.quote(matchId),
                    file,
                    Text.quote(why),
                    throttle.takeNote());
        }
    }

    /** One file. */
    private final class Tape implements RecordingWriter.Sink {
        private final Path file;
        private final String matchId;

        // Guarded by the recorder's lock.
        private ByteQueue filling = new ByteQueue();
        private boolean listed;
        private boolean ended;
        private @Nullable String problem;

        // The writer's own.
        private ByteQueue draining = new ByteQueue();
        private @Nullable WritableByteChannel channel;
        private boolean done;
        private boolean broken;
        private boolean closed;

        Tape(Path file, String matchId) {
            this.file = file;
            this.matchId = matchId;
        }

        @Override
        public void append(byte[] bytes, int from, int length) {
            synchronized (lock) {
                if (ended) {
                    return;
                }
                // Half of the buffer is shared out evenly, so that no match's flood costs another its recording.
                boolean withinShare = filling.size() + length <= bufferLimit / 2 / unfinished.get();
                if (buffered.get() + length > (withinShare ? bufferLimit : bufferLimit / 2)) {
                    cutShort("the disk is not keeping up");
                    return;
                }
                buffered.addAndGet(length);
                filling.put(bytes, from, length);
                list();
            }
        }

        @Override
        public void end() {
            synchronized (lock) {
                ended = true;
                list();
            }
        }

        void write() {
            synchronized (lock) {
                ByteQueue empty = draining;
                draining = filling;
                filling = empty;
                listed = false;
                done = ended;
            }
            try {
                if (!broken && !draining.isEmpty()) {
                    WritableByteChannel out = channel != null ? channel : disk.create(file);
                    channel = out;
                    for (ByteBuffer bytes = draining.view(draining.head(), draining.size()); bytes.hasRemaining(); ) {
                        out.write(bytes);
                    }
                }
            } catch (IOException | RuntimeException e) {
                fail(e);
            }
            buffered.addAndGet(-draining.size());
            draining.clear();
        }

        void closeIfDone() {
            if (!done || closed) {
                return;
            }
            closed = true;
            try (WritableByteChannel out = channel) {
                if (!broken) {
                    sync(out);
                }
            } catch (IOException e) {
                fail(e);
            }
            String why;
            synchronized (lock) {
                why = problem;
            }
            if (why != null) {
                reportCutShort(matchId, file, why);
            }
            unfinished.decrementAndGet();
        }

        private void fail(Exception cause) {
            broken = true;
            synchronized (lock) {
                cutShort(cause.toString());
            }
        }

        private void cutShort(String why) {
            if (problem == null) {
                problem = why;
                stats.count(Count.RECORDING_FAILURES);
            }
            ended = true;
            list();
        }

        private void list() {
            if (!listed) {
                listed = true;
                changed.add(this);
            }
        }
    }
}
