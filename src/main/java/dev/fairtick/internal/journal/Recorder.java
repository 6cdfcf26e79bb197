package dev.fairtick.internal.journal;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.store.DiskFolder;
import dev.fairtick.internal.util.LogThrottle;
import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;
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
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries recordings from the loop to the disk. The loop only copies into memory, under a lock that is never held
 * during I/O. When the disk falls too far behind, a recording that needs more room ends at its last whole tick.
 * Until then, a write that fails is made again.
 */
public final class Recorder {
    /** For so long a result waits for its recording. That is less than a server waits for it when it closes. */
    public static final int RESULT_WAITS_MS = 8_000;

    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.Recordings");

    private static final int NAME_HASH_BYTES = 6;
    private static final String WAITS = "A recording cannot be written, and is tried again";
    private static final String CUT_SHORT = "A recording is cut short";

    /** In calls of {@link #writeOut}. */
    private static final int ROUNDS_BETWEEN_TRIES = 5;

    /** After its match has ended, which comes to ten minutes. */
    private static final int MOST_TRIES = 1_200;

    /** Where recordings go. */
    public interface Disk {
        /** Creates a file, in place of any of that name. */
        WritableByteChannel create(Path file) throws IOException;

        /** Opens a file again after a failure, to go on from the bytes that it is known to have. */
        default WritableByteChannel reopen(Path file, long position) throws IOException {
            if (Files.size(file) < position) {
                throw new IOException("The file has lost what was written");
            }
            return FileChannel.open(file, StandardOpenOption.WRITE).position(position);
        }
    }

    /** What came of writing a recording from its journal. */
    public enum Export {
        /** It needs the journal's next chunk. */
        UNFINISHED,
        WHOLE,
        /** As its journal is. */
        CUT_SHORT,
        /** It is worth another try. */
        FAILED
    }

    private final Path folder;
    private final Disk disk;
    private final int bufferLimit;
    private final Stats stats;
    private final AtomicLong buffered = new AtomicLong();
    private final AtomicInteger unfinished = new AtomicInteger();
    private final LogThrottle throttle = new LogThrottle();
    private final Object lock = new Object();

    /** The loop's own. */
    private final Map<Path, CompletableFuture<Boolean>> closings = new HashMap<>();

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
    public RecordingFile.Sink open(MatchSetup setup) {
        unfinished.incrementAndGet();
        Tape tape = new Tape(fileOf(setup), setup.matchId());
        closings.put(tape.file, tape.isWhole);
        return tape;
    }

    /** Says, on the writer's thread, whether the file is whole. Call it on the loop, once for each that was opened. */
    public CompletableFuture<Boolean> whenClosed(Path file) {
        return Objects.requireNonNull(closings.remove(file));
    }

    /** Writes what the export's chunk adds to its recording. It blocks, and reports its own failure. */
    public Export export(JournalExport export) {
        Ending ending = export.ending;
        Path file = fileOf(ending.setup());
        try (WritableByteChannel channel = export.size() == 0 ? disk.create(file) : disk.reopen(file, export.size())) {
            Channels.newOutputStream(channel).write(export.take());
            if (export.reader.hasMoreChunks() && !export.reader.hasMetDamage()) {
                return Export.UNFINISHED;
            }
            sync(channel, file);
            return export.isCutShort() ? Export.CUT_SHORT : Export.WHOLE;
        } catch (IOException e) {
            stats.count(Count.RECORDING_FAILURES);
            report(WAITS, ending.setup().matchId(), file, e.toString());
            return Export.FAILED;
        } catch (RuntimeException e) {
            stats.count(Count.RECORDING_FAILURES);
            report(CUT_SHORT, ending.setup().matchId(), file, e.toString());
            return Export.CUT_SHORT;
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

    private static void sync(@Nullable WritableByteChannel channel, Path file) throws IOException {
        if (channel instanceof FileChannel real) {
            real.force(false);
            try {
                DiskFolder.sync(Objects.requireNonNull(file.toAbsolutePath().getParent()));
            } catch (IOException unsupported) {
                // Some network file systems refuse it for a folder, and keep its names safe by themselves.
            }
        }
    }

    private void report(String what, String matchId, Path file, String why) {
        if (throttle.allows(System.nanoTime())) {
            LOG.error(
                    "{} match={} file={} error={}{}",
                    what,
                    Text.quote(matchId),
                    file,
                    Text.quote(why),
                    throttle.takeNote());
        }
    }

    /** One file. */
    private final class Tape implements RecordingFile.Sink {
        private final Path file;
        private final String matchId;
        private final CompletableFuture<Boolean> isWhole = new CompletableFuture<>();

        // Guarded by the recorder's lock.
        private ByteQueue filling = new ByteQueue();
        private boolean listed;
        private boolean ended;
        private boolean hasFailed;
        private @Nullable String problem;

        // The writer's own.
        private ByteQueue draining = new ByteQueue();
        private @Nullable WritableByteChannel channel;
        private long written;
        private int roundsToWait;
        private int triesSinceEnd;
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
                listed = false;
                if (roundsToWait > 0 && --roundsToWait > 0) {
                    list();
                    return;
                } else if (draining.isEmpty()) {
                    ByteQueue empty = draining;
                    draining = filling;
                    filling = empty;
                    done = ended;
                } else {
                    list();
                }
            }
            try {
                if (!broken && !draining.isEmpty()) {
                    WritableByteChannel out =
                            channel != null ? channel : written == 0 ? disk.create(file) : disk.reopen(file, written);
                    channel = out;
                    for (ByteBuffer bytes = draining.view(draining.head(), draining.size()); bytes.hasRemaining(); ) {
                        out.write(bytes);
                    }
                    written += draining.size();
                }
            } catch (IOException | RuntimeException e) {
                closeChannel();
                if (tryAgain(e)) {
                    return;
                }
            }
            buffered.addAndGet(-draining.size());
            draining.clear();
        }

        void closeIfDone() {
            if (!done || closed || roundsToWait > 0) {
                return;
            }
            try {
                // An open file takes writes while its folder is away, but nobody could find it.
                if (!broken && channel instanceof FileChannel && Files.size(file) != written) {
                    throw new IOException("Another file has taken its place");
                }
            } catch (IOException e) {
                if (tryAgain(e)) {
                    return;
                }
            }
            try {
                sync(broken ? null : channel, file);
            } catch (IOException e) {
                // The system may have dropped what it could not write, so a second sync would prove nothing.
                fail(e);
            }
            closeChannel();
            closed = true;
            String why;
            synchronized (lock) {
                why = problem;
            }
            if (why != null) {
                report(CUT_SHORT, matchId, file, why);
            }
            isWhole.complete(why == null);
            unfinished.decrementAndGet();
        }

        /** Returns false if the recording is given up. */
        private boolean tryAgain(Exception cause) {
            synchronized (lock) {
                triesSinceEnd += ended ? 1 : 0;
                if (problem != null || triesSinceEnd > MOST_TRIES) {
                    fail(cause);
                    return false;
                }
                roundsToWait = ROUNDS_BETWEEN_TRIES;
                list();
            }
            if (countFailure()) {
                report(WAITS, matchId, file, cause.toString());
            }
            return true;
        }

        /** Returns whether it is this recording's first. */
        private boolean countFailure() {
            synchronized (lock) {
                boolean isFirst = !hasFailed;
                hasFailed = true;
                stats.add(Count.RECORDING_FAILURES, isFirst ? 1 : 0);
                return isFirst;
            }
        }

        private void closeChannel() {
            try {
                if (channel != null) {
                    channel.close();
                }
            } catch (IOException afterFailureOrSync) {
                // Either way it adds nothing to what is known.
            }
            channel = null;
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
                countFailure();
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
