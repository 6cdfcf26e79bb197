package dev.fairtick.internal.viewing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.platform.Workers;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.spi.ReplayThread;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.LogThrottle;
import dev.fairtick.internal.util.Sha256;
import dev.fairtick.internal.util.Text;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.ZipOutputStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes each finished match's replay, on a thread of its own, and deletes it when its time is up. For any thread. */
public final class ReplayFolder {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.Replays");
    private static final String ENDING = ".ftw";
    private static final String DRAFT_ENDING = ".ftw-draft";
    private static final long SWEEP_MS = 60_000;

    /** A process that ended may have left the replays of its last matches unmade. */
    private static final long CATCH_UP_MS = 3_600_000;

    private static final long STUCK_SECONDS = 20;

    /** A thread that is stuck in a game cannot be ended. */
    private static final int MOST_STUCK = 4;

    final ReplayConfig config;

    private final List<Rules> gameTypes;
    private final Workers.Scheduler thread;
    private final Clock clock;
    private final Set<String> unmade = ConcurrentHashMap.newKeySet();
    private final LogThrottle throttle = new LogThrottle();
    private final List<Thread> stuck = new ArrayList<>();

    public ReplayFolder(
            ReplayConfig config, Path recordings, List<Rules> gameTypes, Workers.Scheduler thread, Clock clock)
            throws IOException {
        this.config = config;
        this.gameTypes = gameTypes;
        this.thread = thread;
        this.clock = clock;
        Files.delete(Files.createTempFile(Files.createDirectories(config.folder()), "", DRAFT_ENDING));
        long startMillis = clock.epochMillis();
        later(0, "", () -> catchUp(recordings, startMillis));
        later(0, "", this::sweep);
    }

    /** A recording that is not whole in time gets one more look. */
    @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail.
    public void onEnded(Result result, CompletableFuture<Boolean> isWhole) {
        Path recording = result.recording();
        String matchId = result.matchId();
        if (recording == null || result.ticks() == 0) {
            return;
        }
        unmade.add(matchId);
        isWhole.thenAccept(whole -> {
            if (!whole) {
                unmade.remove(matchId);
            }
            later(whole ? 0 : SWEEP_MS, matchId, () -> {
                // A journal may deliver a result twice.
                Path file = fileOf(matchId);
                if (!Files.exists(file)
                        || ReplayFile.readIndex(file).endedAtMillis()
                                != result.endedAt().toEpochMilli()) {
                    make(matchId, recording);
                }
                unmade.remove(matchId);
            });
        });
    }

    public boolean isIdle() {
        return unmade.isEmpty();
    }

    boolean isMaking(String matchId) {
        return unmade.contains(matchId);
    }

    boolean isExpired(long endedAtMillis) {
        return clock.epochMillis() - endedAtMillis >= config.keptMs();
    }

    /** The id is a client's text. */
    Path fileOf(String matchId) {
        return config.folder()
                .resolve(HexFormat.of().formatHex(Sha256.newDigest().digest(matchId.getBytes(UTF_8))) + ENDING);
    }

    private void catchUp(Path recordings, long startMillis) throws IOException {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(recordings, "*.ftr")) {
            for (Path file : files) {
                long ageMs = startMillis - Files.getLastModifiedTime(file).toMillis();
                if (ageMs >= 0 && ageMs < Math.min(CATCH_UP_MS, config.keptMs())) {
                    later(0, file.getFileName().toString(), () -> makeIfMissing(file));
                }
            }
        }
    }

    private void makeIfMissing(Path recording) throws IOException, InterruptedException {
        try (RecordingReader reader = RecordingReader.open(recording)) {
            String matchId = reader.setup().matchId();
            if (!Files.exists(fileOf(matchId)) && reader.nextTick() != null) {
                make(matchId, recording);
            }
        }
    }

    private void make(String matchId, Path recording) throws IOException, InterruptedException {
        Path draft = Files.createTempFile(config.folder(), "", DRAFT_ENDING);
        try (FileChannel file = FileChannel.open(draft, StandardOpenOption.WRITE);
                ZipOutputStream zip = new ZipOutputStream(new BufferedOutputStream(Channels.newOutputStream(file)))) {
            ReplayIndex index = run(zip, recording);
            zip.finish();
            zip.flush();
            file.force(false);
            Files.setLastModifiedTime(draft, FileTime.fromMillis(index.endedAtMillis()));
            Files.move(draft, fileOf(matchId), StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    private ReplayIndex run(ZipOutputStream zip, Path recording) throws IOException, InterruptedException {
        stuck.removeIf(game -> !game.isAlive());
        if (stuck.size() >= MOST_STUCK) {
            throw new IOException("Earlier replays are stuck in the game's code");
        }
        AtomicInteger tick = new AtomicInteger(-1);
        FutureTask<ReplayIndex> job = new FutureTask<>(() -> new ReplayMaker(zip, tick).make(recording, gameTypes));
        ReplayThread game = new ReplayThread(job);
        game.start();
        for (int before = Integer.MIN_VALUE; before != tick.get(); ) {
            before = tick.get();
            try {
                return job.get(STUCK_SECONDS, TimeUnit.SECONDS);
            } catch (ExecutionException e) {
                throw new IOException(
                        game.metSharedBuilder
                                ? "The game's MessageBuilder is static: give each game its own"
                                : e.getMessage(),
                        e);
            } catch (TimeoutException slow) {
                // It may only be long.
            }
        }
        stuck.add(game);
        throw new IOException("The game is stuck after tick " + tick.get());
    }

    private void sweep() throws IOException {
        later(SWEEP_MS, "", this::sweep);
        try (DirectoryStream<Path> files =
                Files.newDirectoryStream(config.folder(), "*{" + ENDING + "," + DRAFT_ENDING + "}")) {
            for (Path file : files) {
                try {
                    if (isExpired(Files.getLastModifiedTime(file).toMillis())) {
                        Files.delete(file);
                    }
                } catch (NoSuchFileException gone) {
                    // Another server shares the folder.
                }
            }
        }
    }

    private interface Chore {
        void run() throws IOException, InterruptedException;
    }

    private void later(long delayMs, String matchId, Chore chore) {
        try {
            thread.schedule(() -> attempt(matchId, chore), delayMs);
        } catch (RejectedExecutionException closed) {
            // The next process catches up.
        }
    }

    private void attempt(String matchId, Chore chore) {
        try {
            chore.run();
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        } catch (IOException | RuntimeException e) {
            unmade.remove(matchId);
            if (throttle.allows(clock.nanoTime())) {
                LOG.error(
                        "A replay could not be made or deleted match={} error={}{}",
                        Text.quote(matchId),
                        Text.quote(e.toString()),
                        throttle.takeNote());
            }
        }
    }
}
