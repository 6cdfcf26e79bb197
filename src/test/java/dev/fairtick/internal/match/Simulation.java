package dev.fairtick.internal.match;

import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.record.FrameJournal;
import dev.fairtick.internal.record.RecordingReader;
import dev.fairtick.internal.record.Replayer;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Ten matches on one production engine, under every fault that a seed can choose. It throws if an invariant breaks. */
final class Simulation {
    static final int MATCHES = 10;

    private static final List<Rules> TYPES = IntStream.range(0, 32)
            .mapToObj(number -> Rules.of(SimGame.type(number)))
            .toList();

    final Rig rig;

    private final SplittableRandom random;
    private final List<Table> tables = new ArrayList<>();
    private final List<CompletableFuture<?>> promises = new ArrayList<>();

    private static final class Table extends ByteArrayOutputStream implements FrameJournal.Sink {
        final List<SimClient> clients = new ArrayList<>();
        String id;
        Rules rules;
        Long createdNs;
        Long tickZeroNs;
        int ends;

        @Override
        public void append(byte[] bytes, int from, int length) {
            write(bytes, from, length);
        }

        @Override
        public void end() {
            ends++;
        }

        @Override
        public Path file() {
            return null;
        }
    }

    Simulation(long seed) {
        random = new SplittableRandom(seed);
        rig = new Rig(
                seed,
                Bounds.DEFAULTS
                        .with(Limit.RESUME_BUFFER_BYTES, random.nextBoolean() ? 400 : 100_000)
                        .with(Limit.HOST_ANSWER_MS, 500),
                TYPES);
        rig.journals = setup -> new FrameJournal(setup, tables.get(Integer.parseInt(setup.matchId())));
        IntStream.range(0, MATCHES).forEach(this::seatTable);
    }

    static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new AssertionError(otherwise);
        }
    }

    void run() throws IOException {
        for (int step = 0;
                !tables.stream().allMatch(table -> table.clients.stream().allMatch(SimClient::isSettled));
                step++) {
            require(step < 20_000, "a match never ends, or a player never hears of it");
            for (Table table : tables) {
                table.clients.forEach(SimClient::act);
                actAsHost(table);
            }
            rig.nowNs += (random.nextInt(150) == 0 ? random.nextInt(6_000) : 20 + random.nextInt(80)) * Rig.MS;
            for (Match match = rig.engine.nextDue(rig.nowNs); match != null; match = rig.engine.nextDue(rig.nowNs)) {
                long dueNs = match.dueNs();
                match.run(rig.nowNs);
                checkTick(tables.get(Integer.parseInt(match.id())), match, dueNs);
            }
            rig.engine.expire(rig.nowNs);
            tables.forEach(this::checkStep);
        }
        require(rig.engine.isEmpty() && rig.engine.untilNextDue(rig.nowNs) == Long.MAX_VALUE, "a match is left behind");
        require(
                rig.stats.get(Gauge.PLAYERS) == 0 && rig.stats.get(Gauge.MATCHES_RUNNING) == 0,
                "a gauge is left behind");
        require(promises.stream().allMatch(CompletableFuture::isDone), "the host waits for ever");
        for (Table table : tables) {
            checkEnd(table);
        }
    }

    private void seatTable(int number) {
        Table table = new Table();
        table.id = Integer.toString(number);
        table.rules = TYPES.get(random.nextInt(TYPES.size()));
        long[] roster = LongStream.rangeClosed(1, random.nextInt(4) == 0 ? 1 + random.nextInt(5) : 2)
                .toArray();
        for (long user : roster) {
            Ticket ticket = rig.ticket(table.id, user)
                    .roster(roster)
                    .gameType(table.rules.name())
                    .build();
            table.clients.add(new SimClient(rig, random, ticket));
        }
        tables.add(table);
    }

    private void actAsHost(Table table) {
        Match match = rig.engine.find(table.id);
        if (match == null) {
            return;
        }
        table.createdNs = table.createdNs == null ? rig.nowNs : table.createdNs;
        int dice = random.nextInt(2_000);
        if (dice == 0) {
            promises.add(match.abort("planned", rig.nowNs));
        } else if (dice < 40) {
            CompletableFuture<String> reply = new CompletableFuture<>();
            promises.add(reply);
            match.message("message " + dice, reply);
        } else if (dice < 200 && !rig.questions.isEmpty()) {
            rig.questions.remove(random.nextInt(rig.questions.size())).accept(dice % 4 != 0, "answer " + dice);
        }
    }

    private void checkTick(Table table, Match match, long dueNs) {
        if (!(match.game() instanceof SimGame game)) {
            return;
        }
        Settings settings = table.rules.settings();
        if (table.tickZeroNs == null) {
            table.tickZeroNs = rig.nowNs - (rig.nowNs - dueNs) % settings.tickNs();
        }
        require(game.getTickCounter() == (rig.nowNs - table.tickZeroNs) / settings.tickNs(), "the tick has drifted");
        for (int seat = 0; seat < table.clients.size(); seat++) {
            SimGame.Seat player = game.getPlayers().get(seat);
            List<Integer> accepted = table.clients.get(seat).accepted;
            // Only the tick that ends a match, or a player's part in it, may leave input unapplied.
            int due = match.isRunning() && !player.hasLeft()
                    ? accepted.size()
                    : Math.min(accepted.size(), player.applied.size());
            require(player.applied.equals(accepted.subList(0, due)), "an accepted input was lost or applied twice");
            require(
                    !settings.cumulativeAllowance()
                            || (player.awayTicks - 1L) * settings.tickMs() < settings.allowanceMs(),
                    "an allowance was overdrawn");
        }
    }

    private void checkStep(Table table) {
        for (SimClient client : table.clients) {
            client.links.removeIf(link -> link.rejected != null);
            require(
                    client.links.stream().filter(link -> link.endpoint != null).count() <= 1,
                    "a seat has two connections");
        }
        Match match = rig.engine.find(table.id);
        if (match != null && table.createdNs != null) {
            long tickNs = table.rules.settings().tickNs();
            boolean onTime = match.isRunning()
                    ? match.dueNs() - rig.nowNs > 0 && match.dueNs() - rig.nowNs <= tickNs
                    : rig.nowNs - table.createdNs <= table.rules.fillTimeoutMs() * Rig.MS + tickNs;
            require(onTime, "a deadline was missed");
        }
    }

    private void checkEnd(Table table) throws IOException {
        List<MatchResult> results = rig.results.stream()
                .filter(result -> result.getMatchId().equals(table.id))
                .toList();
        require(results.size() == 1 && table.ends == 1, "a match has " + results.size() + " results");
        MatchResult result = results.get(0);
        require(
                result.getError().map(error -> error instanceof SimGame.Bug).orElse(true),
                "the library threw: " + result.getError());
        boolean anyQuit = result.getPlayers().stream().anyMatch(player -> player.getQuitReason() != QuitReason.NONE);
        require(
                anyQuit || (result.getOutcome() != Outcome.ABORTED && result.getOutcome() != Outcome.FORFEITED),
                "nobody is to blame");
        for (SimClient client : table.clients) {
            require(client.links.stream().allMatch(link -> link.endpoint == null), "a connection is left behind");
            require(
                    client.over.playerScore()
                            == result.getPlayer(client.ticket.getUserId()).getScore(),
                    "a player was told another score");
        }
        RecordingReader reader = new RecordingReader(new ByteArrayInputStream(table.toByteArray()), Path.of(table.id));
        Replayer replayer = new Replayer(reader.setup(), table.rules);
        for (RecordingReader.Tick tick = reader.nextTick(); tick != null; tick = reader.nextTick()) {
            require(replayer.play(tick) == null, "the replay differs at tick " + tick.number());
        }
        require(
                replayer.compareEnd(reader.result()) == null
                        && reader.result().players().equals(result.getPlayers()),
                "the replay ends differently");
    }
}
