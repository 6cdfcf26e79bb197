package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.SyncConfig;
import dev.fairtick.auth.Ticket;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.fixture.Add;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.store.Folder;
import dev.fairtick.internal.wire.Cursor;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Messages;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A match that cannot be rebuilt ends with a result that says why and blames nobody, and the others go on. */
class UnrecoverableTest {
    private final Scene scene = new Scene(1);
    private final GameType<SimGame> sound = scene.type(rules -> rules.name("sound"));
    private SimUser victim;
    private SimUser bystander;
    private String journal;
    private Runnable onNote = () -> {};
    private int bonus;

    @BeforeEach
    void play() {
        scene.storage = Storage.FOLDER;
        scene.serve(SyncConfig.builder(
                scene.type(rules -> rules.on(Add.class, (seat, add) -> {
                    onNote.run();
                    seat.setScore(seat.getScore() + bonus);
                })),
                sound));
        victim = scene.shipped(1);
        scene.start(victim, scene.shipped(2));
        journal = scene.server.disk.names().stream()
                .filter(name -> name.endsWith(".match"))
                .findAny()
                .orElseThrow();
        victim.send(Messages.add(1));
        bystander = scene.shipped(scene.ticket("other", 1, 1).gameType("sound"));
        scene.start(bystander);
        scene.time.pass(12_000);
        scene.server.kill();
        scene.time.pass(100);
    }

    @Test
    void itsVersionIsGone() {
        scene.configure(scene.server, SyncConfig.builder(scene.type(rules -> rules.version("2.0", 2)), sound));
        assertEndsBecause("is not on this server");
    }

    @Test
    void theGameIsImpure() {
        bonus = 1;
        assertEndsBecause("at tick 3");
    }

    @Test
    void theJournalIsDamaged() {
        scene.server.disk.flipBit(journal, scene.server.disk.size(journal) / 2);
        assertEndsBecause("its journal is damaged");
    }

    @Test
    void aLogThatIsDeletedIsNoticed() throws IOException {
        Folder folder = scene.server.disk.mount(new SimProcess(null, null));
        for (String name : folder.list()) {
            if (name.endsWith(".log")) {
                folder.delete(name);
            }
        }
        CapturedLog.clear();
        scene.server.start();
        scene.time.pass(5_000);

        assertThat(CapturedLog.containing("has been deleted")).isNotEmpty();
        assertThat(scene.host.results)
                .hasSize(2)
                .allMatch(result -> result.getOutcome() == Outcome.SERVER_SHUTDOWN
                        && result.getDetail().contains("damaged"));
    }

    @Test
    void rebuildingItKillsTheProcess() {
        onNote = scene.server::kill;
        for (int life = 0; life < 2; life++) {
            scene.server.start();
            scene.until(() -> !scene.server.isUp());
        }
        assertEndsBecause("died twice");
    }

    @Test
    void noBitOfAnyFileCanLoseAResultOrTheOtherMatchUnnoticed() {
        for (int seed = 0; seed < 150; seed++) {
            UnrecoverableTest run = new UnrecoverableTest();
            run.play();
            run.flipSomeBit(new SplittableRandom(seed));
        }
    }

    private void flipSomeBit(SplittableRandom random) {
        SimDisk disk = scene.server.disk;
        List<String> names =
                disk.names().stream().filter(name -> disk.size(name) > 0).toList();
        String name = names.get(random.nextInt(names.size()));
        int position = random.nextInt(disk.size(name));
        disk.flipBit(name, position);
        scene.server.start();
        if (!scene.server.isUp()) {
            assertThat(name)
                    .as("the one file whose damage can pass for a later release's work")
                    .isEqualTo("format");
            disk.flipBit(name, position);
            scene.server.start();
        }
        scene.time.pass(5_000);
        assertThat(scene.host.results).as("%s at %d", name, position).hasSizeLessThan(2);
        assertThat(List.of(victim, bystander))
                .as("%s at %d", name, position)
                .allMatch(user -> user.over != null || user.events.size() == 3);
        assertThat(Stream.of(victim, bystander).filter(user -> user.over != null))
                .hasSameSizeAs(scene.host.results);
    }

    private void assertEndsBecause(String why) {
        int lastScore = victim.state.score();
        scene.server.start();
        scene.time.pass(why.contains("may be missing") || why.contains("damaged") ? 0 : 890_000);
        assertThat(scene.host.results).as("another build may be able to").isEmpty();
        MatchResult result = scene.result();
        scene.time.pass(5_000);
        assertThat(result.getOutcome()).isEqualTo(Outcome.SERVER_SHUTDOWN);
        assertThat(result.getDetail()).contains("could not be rebuilt", why);
        assertThat(result.getPlayers()).hasSize(2).allMatch(player -> player.getQuitReason() == QuitReason.NONE);
        assertThat(victim.over.playerScore())
                .isEqualTo(result.getPlayer(1).getScore())
                .isEqualTo(lastScore);
        assertThat(bystander.events).endsWith(ConnectionEvent.RESUMED);
        assertThat(scene.host.results).hasSize(1);
    }

    @Test
    void aJournalWhoseStartIsDamagedStillSaysWhoPlayed() {
        IntStream.range(800, 1_800).forEach(position -> scene.server.disk.flipBit(journal, position));
        assertEndsBecause("players may be missing");
    }

    @Test
    void aTicketWhoseOnlyJoinIsDamagedGetsItsResultAndNeverASecondMatch() {
        Scene run = Scene.of(Storage.FOLDER, rules -> {});
        run.server.clock.step(-5_000);
        Instant expiry = Instant.ofEpochMilli(run.time.epochMillis()).plus(Duration.ofHours(3));
        Supplier<Ticket.Builder> ticket = () -> run.ticket("m", 1, 1).expiresAt(expiry);
        SimUser user = run.shipped(ticket.get().parameter(SimGame.TICKS, "2"));
        List<SimUser> again = List.of(run.shipped(ticket.get()), run.shipped(ticket.get()));
        run.host.listener = SimHost.Hook.FAILING;
        run.start(user);
        run.server.core.loop.suspend();
        run.until(() -> run.server.stopped);
        String file = run.server.disk.names().stream()
                .filter(name -> name.endsWith(".match"))
                .findAny()
                .orElseThrow();
        Cursor records = new Cursor().over(run.server.disk.bytes(file), 800, run.server.disk.size(file));
        int length = (int) records.getVarint();
        while (records.getByte() != RecordKind.JOINED.ordinal()) {
            records.skip(length - 1 + Integer.BYTES);
            length = (int) records.getVarint();
        }
        run.server.disk.flipBit(file, records.position());
        run.host.listener = SimHost.Hook.WELL;

        for (SimUser latecomer : again) {
            run.restart();
            run.time.pass(2_000);
            latecomer.join();
            run.until(() -> latecomer.isDone() || latecomer.start != null);
            assertThat(latecomer.over).isNotNull();
            run.time.pass(60_000);
            run.server.clock.step(Duration.ofHours(2).toMillis());
        }
        assertThat(run.host.results).hasSize(1);
    }

    @Test
    void noBitChangesAResultThatPlayersWereTold() {
        for (int fromEnd = 1; fromEnd < 1_000; fromEnd += 13) {
            Scene run = Scene.of(Storage.FOLDER, rules -> {});
            SimUser user = run.shipped(run.ticket("m", 1, 1).parameter(SimGame.TICKS, "2"));
            run.host.listener = SimHost.Hook.FAILING;
            run.start(user);
            run.server.core.loop.suspend();
            run.until(() -> run.server.stopped);
            String file = run.server.disk.names().stream()
                    .filter(name -> name.endsWith(".match"))
                    .findAny()
                    .orElseThrow();
            run.server.disk.flipBit(file, run.server.disk.size(file) - fromEnd);
            run.host.listener = SimHost.Hook.WELL;
            run.restart();
            assertThat(run.result().getOutcome()).isEqualTo(Outcome.COMPLETED);
            assertThat(ByteBuffer.wrap(run.result().getSeed())).isEqualTo(user.over.seedAsByteBuffer());
        }
    }
}
