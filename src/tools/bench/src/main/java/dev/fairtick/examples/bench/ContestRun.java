package dev.fairtick.examples.bench;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.bench.messages.Answer;
import dev.fairtick.examples.bench.messages.Cue;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.game.MessageBuilder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;

/**
 * Players who react equally fast from different distances, with and without equalising. All matches run at once, in this
 * process, and without TLS, since the relay plays the cheats by holding back some of their messages.
 */
final class ContestRun {
    private static final int CAP_MS = 150;
    private static final int PATIENCE_SECONDS = 60;
    private static final String PLAIN = "not equalised";
    private static final String EQUALISED = "equalised, cap " + CAP_MS + " ms";

    /** The first seat is the one whose wins are shown. */
    private record Row(String label, List<Route> seats) {}

    private static final List<Row> ROWS = List.of(
            honest("20 ms wins against 20", 20, 20),
            honest("20 ms wins against 45", 20, 45),
            honest("20 ms wins against 120", 20, 120),
            honest("20 ms wins against 170", 20, 170),
            honest("nearer of two wins, 8 from 10 to 150 ms", 10, 30, 50, 70, 90, 110, 130, 150),
            new Row("20 against 60, pongs 100 ms late", List.of(new Route(20, 100, false), Route.honest(60))),
            new Row("the same, acknowledgements late too", List.of(new Route(20, 100, true), Route.honest(60))));

    private final Tickets tickets = Commands.ticketsWithRandomKey();
    private final Map<String, Tally> tallies = new ConcurrentHashMap<>();
    private final List<CompletableFuture<?>> ends = new ArrayList<>();
    private final AtomicInteger lost = new AtomicInteger();
    private final ScheduledExecutorService reactions = Executors.newSingleThreadScheduledExecutor();

    /** Only for the thread of the reactions. */
    private final MessageBuilder out = new MessageBuilder();

    private final Options options;

    private ContestRun(Options options) {
        this.options = options;
    }

    static Map<String, Map<String, String>> measure(Options options) throws IOException, InterruptedException {
        ContestRun run = new ContestRun(options);
        try {
            return run.play();
        } catch (ExecutionException | TimeoutException e) {
            throw new IOException("A match of the contest did not reach its end: " + e, e);
        } finally {
            run.reactions.shutdownNow();
        }
    }

    private static Row honest(String label, int... roundTripsMs) {
        return new Row(
                label, Arrays.stream(roundTripsMs).mapToObj(Route::honest).toList());
    }

    private Map<String, Map<String, String>> play()
            throws IOException, InterruptedException, ExecutionException, TimeoutException {
        SyncConfig config = SyncConfig.builder(
                        Contest.type(PLAIN, 0, options, tallies), Contest.type(EQUALISED, CAP_MS, options, tallies))
                .host("127.0.0.1")
                .port(0)
                .withoutTls()
                .authenticator(tickets.authenticator())
                .onMatchOver(result -> {})
                .build();
        List<Route> routes =
                ROWS.stream().flatMap(row -> row.seats().stream()).distinct().toList();
        try (SyncServer server = SyncServer.start(config);
                DelayingRelay relay = new DelayingRelay(server.getPort(), routes);
                ClientLoop bots = ClientLoop.start()) {
            for (Row row : ROWS) {
                startMatches(PLAIN, row, relay, bots);
                startMatches(EQUALISED, row, relay, bots);
            }
            TimeUnit.SECONDS.sleep(options.warmUpSeconds);
            relay.latenessMicros.reset();
            CompletableFuture.allOf(ends.toArray(CompletableFuture<?>[]::new))
                    .get(options.seconds + PATIENCE_SECONDS, TimeUnit.SECONDS);
            Map<String, Map<String, String>> columns = new LinkedHashMap<>();
            columns.put(PLAIN, column(PLAIN, relay));
            columns.put(EQUALISED, column(EQUALISED, relay));
            return columns;
        }
    }

    private Map<String, String> column(String type, DelayingRelay relay) {
        Map<String, String> figures = new LinkedHashMap<>();
        ROWS.forEach(row -> figures.put(row.label(), String.valueOf(tallies.get(type + row.label()))));
        figures.put("jitter each way, ms", "0 to " + DelayingRelay.JITTER_MS);
        figures.put("relay's own lateness, p99 ms", Bench.number(relay.latenessMicros.getValueAtPercentile(99) / 1e3));
        figures.put("connections lost, in all", lost.toString());
        return figures;
    }

    private void startMatches(String type, Row row, DelayingRelay relay, ClientLoop bots) throws IOException {
        tallies.put(type + row.label(), new Tally(row.seats().size()));
        long[] roster = LongStream.rangeClosed(1, row.seats().size()).toArray();
        for (int match = 0; match < options.matches; match++) {
            String matchId = "contest-" + ends.size();
            for (long user : roster) {
                Ticket ticket = Ticket.builder(matchId, user)
                        .gameType(type)
                        .roster(roster)
                        .parameter(Contest.TALLY, type + row.label())
                        .build();
                ends.add(SyncClient.builder(
                                "127.0.0.1", relay.portOf(row.seats().get((int) user - 1)))
                        .withoutTls()
                        .loop(bots)
                        .onConnection((self, event) -> lost.addAndGet(event == ConnectionEvent.LOST ? 1 : 0))
                        .on(Cue.class, (self, cue) -> react(self, cue.round(), cue.reactionMicros()))
                        .connect(matchId, user, tickets.sign(ticket))
                        .whenOver());
            }
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // An answer that is not sent shows as a missing round.
    private void react(SyncClient client, int round, int afterMicros) {
        reactions.schedule(() -> client.send(Answer.of(out, round)), afterMicros, TimeUnit.MICROSECONDS);
    }
}
