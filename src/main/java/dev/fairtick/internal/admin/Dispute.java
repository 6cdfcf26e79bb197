package dev.fairtick.internal.admin;

import dev.fairtick.game.Latency;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.journal.Replayer;
import dev.fairtick.internal.journal.Rerun;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.spi.ReplayThread;
import dev.fairtick.internal.spi.Rules;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One recording's replay, on a thread of its own, and what came of it. Read it only once {@link #awaitEnd} is true. */
final class Dispute {
    private static final int MOST_LANES = 64;

    /** It rests for as long as it has worked, so that a server on one core has room beside it. */
    private static final long SLICE_NS = 1_000_000;

    final Path file;

    private final List<Rules> gameTypes;
    private final ReplayThread thread = new ReplayThread(this::run);
    private final Lanes lanes = new Lanes();

    /** By the entry's number in the recording. */
    private final BitSet refused = new BitSet();

    private final MatchSetup setup;
    private int entriesJudged;
    private String verdict = "UNCHECKED";
    private String summary = "";
    private @Nullable Result result;
    private volatile int tick;
    private volatile boolean cancelled;

    Dispute(Path file, List<Rules> gameTypes) throws IOException {
        this.file = file;
        this.gameTypes = gameTypes;
        try (InputStream in = open()) {
            setup = new RecordingReader(in, file).setup();
        }
    }

    InputStream open() throws IOException {
        return new BufferedInputStream(Files.newInputStream(file));
    }

    void begin() {
        thread.start();
    }

    void cancel() {
        cancelled = true;
    }

    boolean awaitEnd(long millis) {
        try {
            thread.join(millis);
        } catch (InterruptedException closing) {
            Thread.currentThread().interrupt();
        }
        return !thread.isAlive();
    }

    /** How far the replay has come. For any time. */
    int tick() {
        return tick;
    }

    boolean hasResult() {
        return result != null;
    }

    /** Null if the version that played the match is not on this server. */
    @Nullable
    Rules rules() {
        return gameTypes.stream()
                .filter(type -> type.label().equals(setup.rulesLabel()))
                .findAny()
                .orElse(null);
    }

    /** What the game made of an input, as far as the replay got. */
    String rulingOn(int entry) {
        return entry >= entriesJudged ? "unchecked" : refused.get(entry) ? "refused" : "";
    }

    /** With a user id, it has only that player. */
    Object toJson(String userId) {
        Result end = result;
        List<Long> users = (end != null ? end.players().stream().map(PlayerResult::getUserId) : lanes.users().stream())
                .filter(user -> userId.isEmpty() || userId.equals(user.toString()))
                .toList();
        return Json.object(
                "id",
                setup.matchId(),
                "gameType",
                setup.gameType(),
                "version",
                setup.version(),
                "startedAt",
                Instant.ofEpochMilli(setup.startedAtMillis()),
                "tickMs",
                setup.settings().tickNs() / 1e6,
                "ticks",
                end != null ? end.ticks() : tick + 1,
                "verdict",
                verdict,
                "summary",
                summary,
                "replayedTicks",
                lanes.ticks(),
                // Without a result, the match may yet go on somewhere.
                "result",
                end == null
                        ? null
                        : Json.object(
                                "outcome",
                                end.outcome(),
                                "detail",
                                end.detail(),
                                "seed",
                                HexFormat.of().formatHex(end.seed()),
                                "figures",
                                asText(end.figures())),
                "playerCount",
                users.size(),
                "players",
                users.stream().limit(MOST_LANES).map(this::playerToJson).toList());
    }

    private Object playerToJson(long userId) {
        Result end = result;
        PlayerResult player = end == null ? null : end.getPlayer(userId);
        return Json.object(
                "userId",
                Long.toString(userId),
                "lane",
                lanes.toJson(userId),
                "result",
                end == null || player == null
                        ? null
                        : Json.object(
                                "team",
                                player.getTeam(),
                                "score",
                                player.getScore(),
                                "quit",
                                player.getQuitReason(),
                                "won",
                                end.winners().contains(userId),
                                "latency",
                                player.getLatency().map(Dispute::describe).orElse(""),
                                "figures",
                                asText(player.getFigures())));
    }

    private void run() {
        try (Rerun rerun = new Rerun(file, gameTypes, Replayer.Observer.NONE)) {
            replay(rerun);
        } catch (IOException | RuntimeException e) {
            summary = String.valueOf(e.getMessage());
        }
        if (result == null && !cancelled) {
            readResult();
        }
    }

    private void replay(Rerun rerun) throws IOException {
        long sliceBeganNs = System.nanoTime();
        for (RecordingReader.Tick played = rerun.step(); played != null && !cancelled; played = rerun.step()) {
            tick = played.number();
            played.entries().forEach(entry -> refused.set(entriesJudged++, rerun.replayer.wasRefused(entry)));
            lanes.follow(played, rerun.replayer.seats());
            long workedNs = System.nanoTime() - sliceBeganNs;
            if (workedNs >= SLICE_NS) {
                LockSupport.parkNanos(workedNs);
                sliceBeganNs = System.nanoTime();
            }
        }
        Rerun.Finding finding = rerun.finding();
        if (thread.metSharedBuilder) {
            summary =
                    "The game shares a MessageBuilder between its matches, so it cannot be replayed beside them. Give each game its own, or use Replay in another process";
        } else if (finding != null) {
            verdict = finding.verdict().name();
            summary = finding.verdict() == Rerun.Verdict.CONFIRMED
                    ? "Every tick and the result came out the same"
                    : finding.summary();
            result = finding.result();
        }
    }

    /** The result stands, however far the replay got. */
    private void readResult() {
        try (InputStream in = open()) {
            RecordingReader reader = new RecordingReader(in, file);
            for (RecordingReader.Tick read = reader.nextTick(); read != null && !cancelled; read = reader.nextTick()) {
                tick = read.number();
            }
            result = reader.result();
        } catch (IOException e) {
            summary = String.valueOf(e.getMessage());
        }
    }

    private static String describe(Latency latency) {
        String roundTrip = latency.getMeanRoundTrip().isEmpty()
                ? "never measured"
                : Stream.of(latency.getShortestRoundTrip(), latency.getMeanRoundTrip(), latency.getLongestRoundTrip())
                        .map(time -> Long.toString(time.orElse(Duration.ZERO).toMillis()))
                        .collect(Collectors.joining(" / ", "", " ms"));
        return roundTrip + ", held " + latency.getMeanDelay().toMillis() + " ms";
    }

    /** A page's numbers would round them. */
    private static Map<String, String> asText(Map<String, Long> figures) {
        Map<String, String> text = new TreeMap<>();
        figures.forEach((name, value) -> text.put(name, value.toString()));
        return text;
    }
}
