package dev.fairtick.internal.admin;

import dev.fairtick.game.Latency;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.internal.journal.Outages;
import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Ruling;
import dev.fairtick.internal.replay.Rerun;
import dev.fairtick.internal.spi.ReplayThread;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.BitSet;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One recording's replay, on a thread of its own, and what came of it. Read it only once {@link #awaitEnd} is true. */
final class Dispute {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.Admin");
    private static final int MOST_LANES = 64;
    private static final int BYTES_PER_BOOKMARK = 32 << 10;

    /** A replay that gets no further for this long is given up. */
    private static final long STUCK_NS = TimeUnit.SECONDS.toNanos(20);

    /** A place in the file, and how many entries come before it. */
    record Place(RecordingReader.Bookmark bookmark, int entries) {}

    final Path file;
    final Lanes lanes = new Lanes();
    final Effects effects = new Effects();

    private final List<Rules> gameTypes;
    private final Clock clock;
    private final Pace pace = new Pace();
    private final ReplayThread thread = new ReplayThread(this::run);

    /** By the entry's number in the recording. */
    private final BitSet refused = new BitSet();

    private final BitSet tooLate = new BitSet();

    private final MatchSetup setup;
    private final Map<Long, Map<String, String>> parameters = new ConcurrentHashMap<>();
    /** In order. A replay that was given up may still add to it. */
    private final Deque<Place> places = new ConcurrentLinkedDeque<>();

    private int entriesJudged;
    private int lastTick = -1;
    private String verdict = "UNCHECKED";
    private String summary = "";
    private @Nullable Result result;
    private boolean isDamaged;
    private boolean mayRunGame;
    private List<Outages.Outage> outages = List.of();

    /** The thread writes it last, so whoever has read it sees all of that tick. */
    private volatile long progressAtNs;

    private volatile int tick;
    private volatile boolean abandoned;

    Dispute(Path file, List<Rules> gameTypes, Clock clock) throws IOException {
        this.file = file;
        this.gameTypes = gameTypes;
        this.clock = clock;
        setup = RecordingReader.setupOf(file);
        setup.entrants().forEach(this::note);
        setup.noShows().forEach(this::note);
    }

    void begin(boolean withGame) {
        mayRunGame = withGame;
        progressAtNs = clock.nanoTime();
        thread.start();
    }

    void abandon() {
        abandoned = true;
        thread.interrupt();
    }

    /** Whether it has been given up, and its thread goes on all the same. */
    boolean isStuck() {
        return abandoned && thread.isAlive();
    }

    boolean awaitEnd(long millis) {
        try {
            thread.join(abandoned ? 1 : millis);
        } catch (InterruptedException closing) {
            Thread.currentThread().interrupt();
        }
        if (!abandoned && thread.isAlive() && clock.nanoTime() - progressAtNs >= STUCK_NS) {
            abandon();
            summary = "The replay is stuck after tick " + tick + ", and was given up";
            LOG.warn("{} match={}", summary, Text.quote(setup.matchId()));
        }
        return abandoned || !thread.isAlive();
    }

    /** How far the replay has come. For any time. */
    int tick() {
        return tick;
    }

    @Nullable
    Result result() {
        return result;
    }

    /** Whether the file ends early, as that of a match which goes on does. */
    boolean isUnfinished() {
        return result == null && !isDamaged;
    }

    /** Null if the version that played the match is not on this server. */
    @Nullable
    Rules rules() {
        return Rerun.rulesOf(setup, gameTypes);
    }

    /** The last place that is before this tick or this entry. */
    Optional<Place> placeBefore(int fromTick, int fromEntry) {
        return places.stream()
                .takeWhile(place -> place.bookmark().lastTick() < fromTick || place.entries() < fromEntry)
                .reduce((earlier, later) -> later);
    }

    /** What became of an entry, as far as the replay got. */
    String rulingOn(int entry) {
        if (entry >= entriesJudged) {
            return "unchecked";
        }
        return refused.get(entry) ? "refused" : tooLate.get(entry) ? "too_late" : "";
    }

    boolean is(long userId, Person person) {
        return person.is(userId, parameters.getOrDefault(userId, Map.of()));
    }

    /** Empty for a user who did not come through the lobby. */
    String nameOf(long userId) {
        return parameters.getOrDefault(userId, Map.of()).getOrDefault(Person.NAME, "");
    }

    Object toJson(Person wanted) {
        Result end = result;
        List<Long> users = (end != null ? end.players().stream().map(PlayerResult::getUserId) : lanes.users().stream())
                .filter(user -> is(user, wanted))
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
                lastTick + 1,
                "verdict",
                verdict,
                "summary",
                summary,
                "outages",
                outages,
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

    private void note(Entrant entrant) {
        parameters.putIfAbsent(entrant.userId(), entrant.parameters());
    }

    private Object playerToJson(long userId) {
        Result end = result;
        PlayerResult player = end == null ? null : end.getPlayer(userId);
        return Json.object(
                "userId",
                Long.toString(userId),
                "lane",
                lanes.toJson(userId),
                "parameters",
                parameters.getOrDefault(userId, Map.of()),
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
                                "outcome",
                                player.getOutcome(),
                                "bot",
                                player.isBot(),
                                "botSeconds",
                                player.getBotTime().toMillis() / 1e3,
                                "won",
                                end.winners().contains(userId),
                                "latency",
                                player.getLatency().map(Dispute::describe).orElse(""),
                                "figures",
                                asText(player.getFigures())));
    }

    private void run() {
        readResult();
        if (!mayRunGame) {
            summary = "Earlier replays are stuck in the game's code, so this server runs no more";
            return;
        }
        try (Rerun rerun = new Rerun(file, gameTypes, effects)) {
            replay(rerun);
        } catch (IOException | RuntimeException e) {
            summary = abandoned ? summary : String.valueOf(e.getMessage());
        }
    }

    /** The result stands, however far the replay gets. */
    private void readResult() {
        try (RecordingReader reader = RecordingReader.open(file)) {
            int entries = 0;
            long markedAt = 0;
            for (RecordingReader.Tick read = reader.nextTick(); read != null && !abandoned; read = reader.nextTick()) {
                lastTick = read.number();
                entries += read.entries().size();
                read.joiners().forEach(this::note);
                RecordingReader.Bookmark here =
                        reader.position() - markedAt >= BYTES_PER_BOOKMARK ? reader.bookmark() : null;
                if (here != null) {
                    places.add(new Place(here, entries));
                    markedAt = here.position();
                }
                advance();
            }
            result = reader.result();
            outages = reader.outages();
        } catch (IOException e) {
            isDamaged = true;
        }
        progressAtNs = clock.nanoTime();
    }

    private void replay(Rerun rerun) throws IOException {
        for (RecordingReader.Tick played = rerun.step(); played != null && !abandoned; played = rerun.step()) {
            for (RecordingReader.Entry entry : played.entries()) {
                Ruling ruling = rerun.replayer.rulingOn(entry);
                refused.set(entriesJudged, ruling == Ruling.REFUSED);
                tooLate.set(entriesJudged++, ruling == Ruling.TOO_LATE);
            }
            lanes.follow(played, rerun.replayer.seats());
            tick = played.number();
            advance();
        }
        Rerun.Finding finding = rerun.finding();
        if (abandoned || finding == null) {
            return;
        } else if (thread.metSharedBuilder) {
            summary = "The game shares a MessageBuilder between its matches, so it cannot be replayed beside them."
                    + " Give each game its own, or use Replay in another process";
        } else {
            verdict = finding.verdict().name();
            summary = finding.verdict() == Rerun.Verdict.CONFIRMED
                    ? "Every tick and the result came out the same"
                    : finding.summary();
        }
    }

    /** Notes progress, and rests after each slice of work. */
    private void advance() {
        progressAtNs = clock.nanoTime();
        pace.restIfDue();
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
