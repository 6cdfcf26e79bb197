package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.SyncConfig;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Scorecard;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** An open match through the whole stack, across a crash. */
class OpenRecoveryTest {
    private static final Consumer<GameType.Builder<SimGame, SimGame.Seat>> OPEN = rules -> rules.players(1, 2)
            .open(SimGame::admits, SimGame::onJoined)
            .equalize(Duration.ofMillis(100))
            .onSpectator((game, spectator) ->
                    Scorecard.of(game).add(game.getPlayers().get(0), "greetings", 1))
            .snapshots(SimGame::save, SimGame::restore);

    private final Scene scene = Scene.of(Storage.FOLDER, OPEN);
    private final ShippedUser first = user(1);
    private final ShippedUser third = user(3);

    private ShippedUser user(long userId) {
        ShippedUser user = scene.shipped(scene.ticket("m", userId, 0).parameter(SimGame.ANSWERS, ""));
        user.asks = true;
        return user;
    }

    @BeforeEach
    void aSeatChangesHands() {
        ShippedUser second = user(2);
        scene.start(first);
        scene.start(second);
        second.sendNote();
        second.forfeit();
        scene.until(() -> second.over != null);
        scene.start(third);
    }

    @Test
    void aNewcomerResumesFromASnapshotAndEachRequestIsAnsweredOnce() {
        scene.time.pass(70_000);
        third.every(50, third::sendNote);
        scene.time.pass(500);
        scene.restart();
        scene.time.pass(5_000);

        assertThat(scene.restores).isOne();
        assertThat(third.events)
                .containsExactly(ConnectionEvent.CONNECTED, ConnectionEvent.LOST, ConnectionEvent.RESUMED);
        assertThat(third.answers.subList(0, 80)).allMatch(CompletableFuture::isDone);
        int asked = third.answers.size();
        first.forfeit();
        third.forfeit();
        assertThat(scene.result().getPlayers())
                .map(player -> player.getFigures().get("notes"))
                .containsExactly(null, (long) asked, 1L);
    }

    @Test
    void aNewcomerWhoReloadedBeforeASnapshotPlaysOn() {
        third.vanish(true);
        ShippedUser reloaded = user(3);
        scene.start(reloaded);
        scene.time.pass(70_000);
        scene.restart();
        scene.time.pass(5_000);

        assertThat(scene.restores).isOne();
        assertThat(reloaded.events)
                .containsExactly(ConnectionEvent.CONNECTED, ConnectionEvent.LOST, ConnectionEvent.RESUMED);
    }

    @Test
    void aSpectatorWhoWasGreetedBeforeASnapshotIsNotGreetedAgain() {
        scene.start(scene.shipped(scene.ticket("m", 8, 0).spectator()));
        scene.time.pass(70_000);
        scene.restart();
        scene.time.pass(5_000);
        scene.start(scene.shipped(scene.ticket("m", 9, 0).spectator()));
        first.forfeit();
        third.forfeit();

        assertThat(scene.restores).isOne();
        assertThat(scene.result().getPlayer(1).getFigures()).containsEntry("greetings", 2L);
    }

    @Test
    void aLeaverWhoLooksInAfterACrashDoesNotEndTheWaitForThePlayers() {
        first.forfeit();
        third.vanish(true);
        scene.time.pass(1_000);
        scene.restart();
        PlainUser leaver =
                scene.plain(scene.ticket("m", 1, 0).issuedAt(first.ticket.getIssuedAt()), PlainUser.Style.STREAM);
        leaver.join();
        scene.time.pass(10_000);

        assertThat(leaver.over.matchContinues()).isTrue();
        assertThat(scene.host.results).isEmpty();
    }

    @Test
    void oneThatCannotBeRebuiltListsWhoeverCameBackOnce() {
        third.forfeit();
        scene.until(() -> third.over != null);
        scene.start(user(2));
        scene.server.kill();
        scene.configure(
                scene.server,
                SyncConfig.builder(scene.type(rules -> rules.version("2.0", 2))).parkingLimit(Duration.ZERO));
        scene.server.start();

        assertThat(scene.result().getPlayers())
                .map(player -> player.getUserId() + " " + player.getQuitReason())
                .containsExactly("1 NONE", "2 NONE", "3 FORFEIT");
    }

    @Test
    void theLogNamesTheOpcodeInARequestThatHasNoHandler() {
        third.client.request(Messages.withOpcode(9_876), Duration.ofSeconds(1));
        scene.time.pass(1_000);

        assertThat(CapturedLog.containing("Dropped opcode 9876")).isNotEmpty();
    }

    @Test
    void oneThatCannotBeRebuiltListsAllWhoPlayedAndStillReplays() throws IOException {
        scene.server.kill();
        scene.configure(
                scene.server,
                SyncConfig.builder(scene.type(rules -> rules.version("2.0", 2))).parkingLimit(Duration.ZERO));
        scene.server.start();

        MatchResult result = scene.result();
        assertThat(result.getDetail()).contains("could not be rebuilt");
        assertThat(result.getPlayers())
                .map(player -> player.getUserId() + " " + player.getQuitReason())
                .containsExactly("1 NONE", "3 NONE", "2 FORFEIT");
        assertThat(Invariants.replay(scene, scene.type(OPEN), result).everyone).hasSize(3);
    }
}
