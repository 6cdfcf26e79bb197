package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.SyncConfig;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.State;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.Player;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Histogram;
import dev.fairtick.support.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A match in which nothing happens naps, and its journal stands still. Nobody can tell. */
class QuietMatchTest {
    private Runnable onAlarm = () -> {};

    private class Quiet extends Game<Player<Quiet>> {
        private final MessageBuilder out = new MessageBuilder();
        private int toldAt = -1;

        @Override
        protected void start() {
            getTurns().start(310);
            every(470, this::tell);
            after(1_000, () -> onAlarm.run());
            tell();
        }

        @Override
        protected void onTurnTimeout(Player<Quiet> late) {
            tell();
        }

        @Override
        protected String onHostMessage(String text) {
            tell();
            return text;
        }

        /** The scores depend on the tick of everything that has happened. */
        void tell() {
            Player<Quiet> player = getTurns().getCurrent();
            if (!player.hasLeft()) {
                player.setScore(31 * player.getScore() + getTickCounter() + getGameTickCounter());
            }
            if (toldAt < getTickCounter()) {
                toldAt = getTickCounter();
                writeToAll(
                        out.end(State.createState(out, State.OPCODE, getGameTickCounter(), toldAt, player.getScore())));
            }
        }
    }

    private final class Restless extends Quiet {
        @Override
        protected void broadcast() {}
    }

    private static GameType<Quiet> type(Supplier<Quiet> game, boolean pauses, Duration allowance) {
        return GameType.builder(game, Player<Quiet>::new)
                .pauseOnAbsence(pauses)
                .allowance(allowance)
                .maxDuration(Duration.ofMinutes(30))
                .on(Add.class, (player, add) -> player.getGame().tell())
                .build();
    }

    private static SimUser[] start(Scene scene, Storage storage, GameType<?> type) {
        scene.storage = storage;
        scene.serve(SyncConfig.builder(type));
        SimUser[] users = {scene.shipped(1), scene.plain(2)};
        scene.start(users);
        return users;
    }

    private static long wakes(Scene scene) {
        Histogram runs = scene.server.core.stats.tickDuration;
        return IntStream.range(0, runs.buckets()).mapToLong(runs::count).sum();
    }

    /** What the users saw, and then the result. */
    private List<Object> play(long seed, Supplier<Quiet> game) {
        Scene scene = new Scene(seed);
        Random random = new Random(seed);
        SimUser[] users = start(
                scene, Storage.NONE, type(game, random.nextBoolean(), Duration.ofSeconds(20 + random.nextInt(200))));
        for (int step = 0; step < 8; step++) {
            SimUser user = users[random.nextInt(2)];
            switch (user.isDone() ? 0 : random.nextInt(6)) {
                case 0 -> scene.server.onLoop("m", match -> match.message("", scene.server.clock.nanoTime()));
                case 1 -> user.setPaused(!user.paused);
                case 2 -> user.route.block(random.nextInt(9_000), true, true);
                case 3 -> user.vanish(random.nextBoolean());
                default -> user.send(Messages.add(1));
            }
            scene.time.pass(random.nextInt(9_000));
        }
        Arrays.stream(users).forEach(user -> user.vanish(true));
        MatchResult result = scene.result();
        return List.of(
                users[0].seen,
                users[1].seen,
                users[0].opcodes,
                result.getOutcome(),
                result.getTicks(),
                result.getPlayers());
    }

    @Test
    void aMatchThatNapsComesOutAsOneThatDoesNot() {
        for (long seed = 0; seed < Long.getLong("naps.seeds", 20); seed++) {
            assertThat(play(seed, Quiet::new)).as("seed %d", seed).isEqualTo(play(seed, Restless::new));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"FOLDER", "DATABASE"})
    void withNobodyThereItHardlyWakesOrWritesAndOutlivesACrash(Storage storage) throws IOException {
        Scene scene = new Scene(1);
        GameType<Quiet> type = type(Quiet::new, true, Duration.ofHours(12));
        Arrays.stream(start(scene, storage, type)).forEach(user -> user.vanish(true));
        scene.server = scene.ownerOf("m");
        scene.time.pass(5_000);
        long wakes = wakes(scene);
        long bytes = scene.count(Count.JOURNAL_BYTES);
        scene.time.pass(300_000);

        assertThat(wakes(scene) - wakes).isLessThan(20);
        assertThat(scene.count(Count.JOURNAL_BYTES) - bytes).isBetween(1L, 1_000L);
        int tick = scene.server.core.matches.list().get(0).getTickCounter();
        assertThat(tick).isBetween(3_050, 3_080);

        scene.restart();
        scene.start(scene.shipped(1), scene.shipped(2));
        scene.ownerOf("m")
                .onLoop("m", match -> match.abort("", scene.ownerOf("m").clock.nanoTime()));
        MatchResult result = scene.result();
        assertThat(result.getOutcome()).isEqualTo(Outcome.HOST_ABORTED);
        assertThat(result.getTicks()).isGreaterThan(tick - 600);
        Invariants.replay(scene, type, result);
    }

    @Test
    void allResumeAfterACrashThoughASpectatorHasWokenIt() {
        Scene scene = new Scene(1);
        SimUser player = start(scene, Storage.FOLDER, type(Quiet::new, true, Duration.ofHours(1)))[0];
        for (int user = 3; user < 6; user++) {
            scene.time.pass(730);
            scene.shipped(scene.ticket("m", user, 2).spectator()).join();
        }
        scene.time.pass(1_000);
        scene.restart();
        scene.time.pass(5_000);

        assertThat(player.events).endsWith(ConnectionEvent.RESUMED);
    }

    @Test
    void aStallTakesNothingFromATurnOfAMatchThatNaps() {
        Scene scene = new Scene(1);
        Arrays.stream(start(scene, Storage.NONE, type(Quiet::new, false, Duration.ofHours(12))))
                .forEach(user -> user.vanish(true));
        List<Long> alarms = new ArrayList<>();
        onAlarm = () -> alarms.add(scene.time.nowMs());
        scene.time.pass(5_000);
        scene.server.process.stall(10_000);
        scene.until(() -> !alarms.isEmpty());

        assertThat(alarms.get(0)).isBetween(109_500L, 111_500L);
    }

    @Test
    void aTimerThatEndsTheProcessAfterQuietTicksIsFoundByItsSecondDeath() {
        Scene scene = new Scene(1);
        start(scene, Storage.FOLDER, type(Quiet::new, false, Duration.ofHours(12)))[0].vanish(true);
        AtomicInteger deaths = new AtomicInteger();
        onAlarm = () -> {
            deaths.incrementAndGet();
            scene.server.process.taskMs = threads -> 60_000;
            scene.time.after(500, scene::restart);
        };

        assertThat(scene.result().getDetail()).contains("ended the process");
        assertThat(deaths).hasValue(2);
    }
}
