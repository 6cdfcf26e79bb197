package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.SyncConfig;
import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Move;
import dev.fairtick.fixture.State;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.match.MatchPhase;
import dev.fairtick.support.Messages;
import dev.fairtick.support.Squad;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A tick that never returns costs its match, or one player of it, and no other. */
class PoisonTest {
    private final Scene scene = new Scene(1);
    private int deaths;
    private boolean leavesNote = true;

    /** The watchdog's note is stored, the tick never is, and a supervisor restarts the process. */
    private void hang() {
        SimServer server = scene.servers.stream()
                .filter(any -> any.process == scene.time.running)
                .findAny()
                .orElseThrow();
        deaths++;
        server.process.taskMs = threads -> 0;
        if (leavesNote) {
            server.core.recovery.note(server.core.loop.hang());
        }
        server.process.taskMs = threads -> 60_000;
        scene.time.after(500, server::kill);
        scene.time.after(1_000, server::start);
    }

    private MatchResult play(Storage storage, int players, Consumer<SimGame.Seat> poison) {
        scene.storage = storage;
        scene.serve(SyncConfig.builder(
                scene.type(rules -> rules.endOnLeave(players == 2).on(Add.class, (seat, add) -> poison.accept(seat)))));
        SimUser[] users = LongStream.rangeClosed(1, players)
                .mapToObj(user -> scene.shipped(scene.ticket("m", user, players)))
                .toArray(SimUser[]::new);
        scene.start(users);
        SimUser bystander = scene.shipped(scene.ticket("other", 1, 1));
        scene.start(bystander);
        users[0].send(Messages.add(1));
        MatchResult result = scene.result();
        int tick = bystander.state.gameTick();
        scene.time.pass(20_000);

        assertThat(bystander.state.gameTick()).isGreaterThan(tick + 100);
        assertThat(scene.host.results).containsExactly(result);
        return result;
    }

    @ParameterizedTest
    @CsvSource({"FOLDER, 0", "DATABASE, 0", "FOLDER, 20", "DATABASE, 20"})
    void aHandlerOrItsTimerThatHangsCountsAsItsSendersThrow(Storage storage, int ticks) {
        MatchResult result = play(storage, 2, seat -> {
            if (ticks == 0) {
                hang();
            } else {
                seat.getGame().after(ticks, this::hang);
            }
        });

        assertThat(deaths).isEqualTo(1);
        assertThat(result.getPlayers())
                .map(PlayerResult::getQuitReason)
                .containsExactly(QuitReason.BAD_INPUT, QuitReason.NONE);
        assertThat(result.getError()).isPresent();
    }

    @ParameterizedTest
    @CsvSource({"FOLDER, 0", "DATABASE, 0", "FOLDER, 20", "DATABASE, 20"})
    void oneThatEndsTheProcessWithNoTimeForANoteIsFoundByItsSecondDeath(Storage storage, int ticks) {
        leavesNote = false;
        MatchResult result = play(storage, 2, seat -> {
            if (ticks == 0) {
                hang();
            } else {
                seat.getGame().after(ticks, this::hang);
            }
        });

        assertThat(deaths).isEqualTo(2);
        assertThat(result.getOutcome()).isEqualTo(Outcome.SERVER_SHUTDOWN);
    }

    @Test
    void aTimerThatHangsAgainWithoutItsPlayerEndsTheMatch() {
        MatchResult result = play(Storage.FOLDER, 3, seat -> seat.getGame().after(20, this::hang));

        assertThat(deaths).isEqualTo(2);
        assertThat(result.getOutcome()).isEqualTo(Outcome.SERVER_SHUTDOWN);
        assertThat(result.getDetail()).contains("hung");
    }

    @Test
    void aTickThatWasOnlySlowIsForgiven() {
        scene.storage = Storage.FOLDER;
        scene.serve(SyncConfig.builder(scene.type(rules -> rules.on(Add.class, (seat, add) -> {
            if (scene.server.core.loop.hang() != null) {
                scene.server.core.recovery.note(scene.server.core.loop.hang());
            }
        }))));
        SimUser slow = scene.shipped(1);
        scene.start(slow, scene.shipped(2));
        slow.send(Messages.add(1));
        scene.time.pass(1_000);
        assertThat(scene.server.disk.names()).anyMatch(name -> name.endsWith(".hang"));
        scene.restart();
        scene.time.pass(10_000);

        assertThat(scene.host.results).isEmpty();
    }

    @Test
    void aSuspensionCallsAProbationOff() {
        playOnAFolder();
        scene.server.kill();
        startAndStoreSlowlyFor(700);
        suspend();
        scene.server.start();
        scene.time.pass(10_000);

        assertThat(scene.host.results).isEmpty();
    }

    @Test
    void oneDeathJustAfterADeployCountsAgainstNobody() {
        playOnAFolder();
        suspend();
        startAndStoreSlowlyFor(1_700);
        scene.restart();
        scene.time.pass(10_000);

        assertThat(scene.host.results).isEmpty();
    }

    private void playOnAFolder() {
        scene.storage = Storage.FOLDER;
        scene.serve(SyncConfig.builder(scene.type(rules -> {})));
        scene.start(scene.shipped(scene.ticket("m", 1, 1)));
    }

    /** Each commit from when the first tick is due takes a second. */
    private void startAndStoreSlowlyFor(int millis) {
        scene.server.start();
        scene.until(() -> scene.server.moves(MatchPhase.RECOVERING, MatchPhase.RUNNING) == 1);
        scene.server.process.taskMs = threads -> threads.startsWith("journal") ? 1_000 : 0;
        scene.time.pass(millis);
        scene.server.process.taskMs = threads -> 0;
    }

    private void suspend() {
        scene.server.core.loop.suspend();
        scene.until(() -> scene.server.stopped);
        scene.server.kill();
    }

    @Test
    void aMatchGoesOnAfterOneHangInTheMoveOfABotThatStoodIn() {
        scene.storage = Storage.FOLDER;
        scene.serve(SyncConfig.builder(Squad.withBots()
                .on(Move.class, (walker, move) -> {
                    if (deaths == 0 && walker.getSeat() == 0) {
                        hang();
                    }
                })
                .bots(State.class, (bot, view) -> bot.send(Move.of(bot.getBuilder(), 0)))
                .build()));
        List<ShippedUser> users = Stream.of(1, 2)
                .map(user -> scene.shipped(scene.ticket("m", user, 0).team(1, 1, 2)))
                .toList();
        scene.start(users.toArray(SimUser[]::new));
        users.get(0).client.pause();
        scene.time.pass(30_000);

        assertThat(deaths).isOne();
        assertThat(scene.host.results).isEmpty();
    }
}
