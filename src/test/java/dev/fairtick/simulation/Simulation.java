package dev.fairtick.simulation;

import dev.fairtick.Limits;
import dev.fairtick.SyncConfig;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.journal.Replayer;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.support.CapturedLog;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Matches on one production server, under every fault that a seed can choose. It throws if an invariant breaks. */
final class Simulation {
    static final int MATCHES = 10;

    private static final int LONG_MATCH_TICKS = 3_000;
    private static final long MOST_MS = 3_600_000;
    /** By then an input has arrived, whatever the player's own faults and the server's. */
    private static final long INPUT_IN_FLIGHT_MS = 60_000;

    final Scene scene;
    final List<SimMatch> plans = new ArrayList<>();

    private final SplittableRandom random;
    private final SimTime time;
    private final SimServer server;
    private final List<CompletableFuture<?>> promises = new ArrayList<>();
    private boolean troubled;
    private boolean shutDown;

    Simulation(long seed) {
        scene = new Scene(seed);
        random = scene.random;
        time = scene.time;
        for (int number = 0; number < MATCHES; number++) {
            plans.add(new SimMatch(scene, number, number == 0 && seed % 10 == 0 ? LONG_MATCH_TICKS : 0));
        }
        Limits limits = Limits.builder()
                .maxResumeBytes(random.nextInt(4) == 0 ? 400 : 100_000)
                .maxConcurrentLogins(random.nextBoolean() ? 4 : 64)
                .messageRate(200, 2_500)
                .hostAnswerTimeout(Duration.ofMillis(500))
                .build();
        GameType<?>[] types = plans.stream().skip(1).map(plan -> plan.type).toArray(GameType[]::new);
        scene.serve(SyncConfig.builder(plans.get(0).type, types).limits(limits), seed % 50 == 1);
        server = scene.server;
        server.authenticationMs = random.nextInt(4) == 0 ? random.nextInt(100) : 0;
        server.handshakeStepMs = random.nextInt(10);
    }

    void run() throws IOException {
        CapturedLog.clear();
        plans.forEach(SimMatch::cast);
        plans.forEach(this::actAsHost);
        for (int faults = random.nextInt(4); faults > 0; faults--) {
            time.after(random.nextInt(12_000), this::troubleServer);
        }
        require(time.passUntil(this::isSettled, MOST_MS), "a match never ends, or a player never hears of it");
        server.core.loop.stop();
        require(time.passUntil(() -> server.stopped && server.core.isOutputDone(), MOST_MS), "a result never gets out");

        require(server.poller.openSockets() == 0, "a socket is left open");
        for (Gauge gauge : List.of(Gauge.PLAYERS, Gauge.MATCHES_RUNNING, Gauge.MATCHES_WAITING, Gauge.CONNECTIONS)) {
            require(server.core.stats.get(gauge) == 0, gauge + " is left behind");
        }
        require(promises.stream().allMatch(CompletableFuture::isDone), "the host waits for ever");
        require(
                CapturedLog.containing("unexpected error").isEmpty(),
                "the library threw: " + CapturedLog.containing("unexpected error"));
        for (SimMatch plan : plans) {
            check(plan);
        }
    }

    private boolean isSettled() {
        return server.stopped
                || (server.core.matches.isEmpty()
                        && plans.stream()
                                .flatMap(plan -> plan.users.stream())
                                .allMatch(user ->
                                        user.isDone() || (user.ticket.isSpectator() && time.nowMs() > 400_000)));
    }

    private void actAsHost(SimMatch plan) {
        time.after(
                random.nextInt(plan.lengthMs),
                () -> server.onLoop(plan.id, match -> {
                    if (random.nextInt(30) == 0) {
                        promises.add(match.abort("planned", time.nanoTime()));
                    } else {
                        CompletableFuture<String> reply = new CompletableFuture<>();
                        promises.add(reply);
                        match.message("message " + time.nowMs(), reply);
                    }
                }));
    }

    private void troubleServer() {
        troubled = true;
        int millis = random.nextInt(random.nextBoolean() ? 5_000 : 40_000);
        SimServer.Hook state = SimServer.Hook.values()[1 + random.nextInt(3)];
        int kind = random.nextInt(10);
        scene.note("fault " + kind + " for " + millis + " ms of the server, " + state);
        switch (kind) {
            case 0, 1, 2 -> server.process.stall(millis);
            case 3, 4, 5 -> outage(hook -> server.authenticator = hook, state, millis);
            case 6 -> outage(hook -> server.hostService = hook, state, millis);
            case 7, 8 -> outage(hook -> server.listener = hook, state, 5 * millis);
            default -> {
                shutDown = true;
                server.core.loop.drain(time.nanoTime() + millis * SimTime.MS);
                server.core.loop.drained().thenRun(server.core.loop::stop);
            }
        }
    }

    private void outage(Consumer<SimServer.Hook> hook, SimServer.Hook state, int millis) {
        hook.accept(state);
        time.after(millis, () -> hook.accept(SimServer.Hook.WELL));
    }

    private void check(SimMatch plan) throws IOException {
        List<MatchResult> results = server.results.stream()
                .filter(result -> result.getMatchId().equals(plan.id))
                .toList();
        boolean anyPlayerGotIn = plan.users.stream()
                .anyMatch(user -> !user.ticket.isSpectator() && (user.start != null || user.over != null));
        require(
                results.size() == 1 || (results.isEmpty() && !anyPlayerGotIn),
                plan.id + " has " + results.size() + " results");
        for (SimUser user : plan.honest) {
            require(user.over != null || shutDown, user + " was thrown out: " + user.failure);
        }
        if (results.isEmpty()) {
            return;
        }
        MatchResult result = results.get(0);
        require(
                result.getError().map(SimGame.Planned.class::isInstance).orElse(true),
                "the library threw: " + result.getError());
        require(result.getOutcome() != Outcome.GAME_ERROR || plan.buggy, "a player voided " + result);
        boolean anyQuit = result.getPlayers().stream().anyMatch(player -> player.getQuitReason() != QuitReason.NONE);
        require(
                anyQuit || (result.getOutcome() != Outcome.ABORTED && result.getOutcome() != Outcome.FORFEITED),
                "nobody is to blame");
        require(
                !anyQuit
                        || result.getOutcome() != Outcome.GAME_ERROR
                        || !Rules.of(plan.type).settings().endOnLeave(),
                "a throw undid a forfeit in " + result);
        for (SimUser user : plan.users) {
            if (!user.ticket.isSpectator()) {
                checkPlayer(plan, user, result);
            }
        }
        checkReplay(plan, result);
    }

    private void checkPlayer(SimMatch plan, SimUser user, MatchResult result) {
        PlayerResult standing = result.getPlayer(user.ticket.getUserId());
        require(user.over == null || user.over.playerScore() == standing.getScore(), user + " was told another score");
        if (plan.noShows.contains(user) && result.getOutcome() == Outcome.NEVER_STARTED && !troubled) {
            require(standing.getQuitReason() == QuitReason.NO_SHOW, user + " got away with not coming");
        }
        if (!plan.honest.contains(user)) {
            return;
        }
        require(standing.getQuitReason() == QuitReason.NONE, user + " was blamed in " + result);
        SimGame game = scene.games.get(plan.id);
        if (game == null) {
            return;
        }
        SimGame.Seat seat = game.seatOf(user.ticket.getUserId());
        boolean resumes = user instanceof ShippedUser;
        for (int i = 0; i < seat.handled.size(); i++) {
            int number = seat.handled.get(i);
            require(
                    resumes ? number == i : i == 0 || number > seat.handled.get(i - 1),
                    "input of " + user + " was lost or doubled");
        }
        if (resumes) {
            long inFlightMs =
                    troubled || user.events.size() > 1 || !plan.prompt.contains(user) ? INPUT_IN_FLIGHT_MS : 5_000;
            long endMs = result.getEndedAt().toEpochMilli() - time.epochMillis() + time.nowMs();
            long due = user.sentAtMs.stream()
                    .filter(atMs -> atMs < endMs - inFlightMs)
                    .count();
            require(seat.handled.size() >= due, "the last input of " + user + " was lost");
            require(
                    seat.voided.isEmpty() || !plan.prompt.contains(user),
                    "a pause voided input of " + user + ": " + seat.voided);
        }
    }

    private void checkReplay(SimMatch plan, MatchResult result) throws IOException {
        Path file = result.getRecording().orElseThrow();
        RecordingReader reader = new RecordingReader(
                new ByteArrayInputStream(server.files.get(file).toByteArray()), file);
        Replayer replayer = new Replayer(reader.setup(), Rules.of(plan.type));
        for (RecordingReader.Tick tick = reader.nextTick(); tick != null; tick = reader.nextTick()) {
            require(replayer.play(tick) == null, "the replay differs");
        }
        require(
                replayer.compareEnd(reader.result()) == null
                        && reader.result().players().equals(result.getPlayers()),
                "the replay ends differently");
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new AssertionError(otherwise);
        }
    }
}
