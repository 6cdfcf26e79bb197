package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.fairtick.Limits;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.fixture.Move;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a client does late, twice or from afar gains it nothing, and costs an honest one nothing. */
class SecondThoughtsTest {
    private static RejectReason refusalOf(Scene scene, SimUser user) {
        user.join();
        scene.until(user::isDone);
        return ((RejectedException) user.failure).getReason();
    }

    @ParameterizedTest
    @ValueSource(ints = {500, 9_000})
    void inputThatIsMadeOfflineWhileTheOthersWaitIsRefused(int offlineMs) {
        Scene scene = Scene.of(rules -> {});
        SimUser offline = scene.shipped(1);
        scene.start(offline, scene.shipped(2));
        offline.route.cut(true, true);
        offline.route.block(offlineMs, true, true);
        scene.time.pass(100);

        for (int click = 0; click < 10; click++) {
            offline.sendNote();
            scene.time.pass((offlineMs - 200) / 10);
        }
        scene.until(() -> offline.events.contains(ConnectionEvent.RESUMED));
        offline.sendNote();
        scene.time.pass(1_000);

        assertThat(scene.seat(1).handled).hasSize(11);
        assertThat(scene.seat(1).voided).hasSize(9);
    }

    @ParameterizedTest
    @ValueSource(ints = {6_000, 7_900, 8_000, 8_100, 10_000, 12_000, 13_100})
    void ofInputInAStallOfBothWaysThatWhichWasMadeWhileTheGameWentOnCounts(int stallMs) {
        Scene scene = Scene.of(rules -> {});
        SimUser stalled = scene.shipped(1);
        scene.start(stalled, scene.shipped(2));
        stalled.route.block(stallMs, true, true);
        for (int click = 0; click < stallMs / 100; click++) {
            stalled.sendNote();
            scene.time.pass(100);
        }
        scene.until(() -> scene.seat(1).handled.size() == stallMs / 100);

        assertThat(stallMs / 100 - scene.seat(1).voided.size()).isBetween(35, 50);
    }

    @ParameterizedTest
    @CsvSource({"true, false", "true, true", "false, false"})
    void norDoesInputCountThatAStalledUplinkGathersWhileTheOthersWait(boolean shipped, boolean endsInCut) {
        Scene scene = Scene.of(rules -> {});
        SimUser stalled = shipped ? scene.shipped(1) : scene.plain(1);
        scene.start(stalled, scene.shipped(2));
        stalled.route.block(12_000, true, false);
        for (int click = 0; click < 119; click++) {
            stalled.sendNote();
            scene.time.pass(100);
        }
        if (endsInCut) {
            stalled.route.cut(true, true);
        }
        scene.until(() -> scene.seat(1).handled.size() == 119);
        int counted = 119 - scene.seat(1).voided.size();
        stalled.sendNote();
        scene.time.pass(500);

        // The game went on for the four seconds of the warning.
        assertThat(counted).isBetween(38, 46);
        assertThat(scene.seat(1).handled.size() - scene.seat(1).voided.size()).isEqualTo(counted + 1);
    }

    @ParameterizedTest
    @CsvSource({
        "up, true, 4500, 3, 1500",
        "up, true, 5800, 2, 2000",
        "up, true, 6300, 2, 1700",
        "up, true, 11000, 1, 2000",
        "up, false, 5800, 2, 2000",
        "up, false, 6300, 2, 1700",
        "both, true, 5000, 2, 2000",
        "both, true, 8000, 1, 2000",
        "both, true, 12000, 1, 2000",
        "cut, true, 300, 8, 400",
        "cut, true, 300, 8, 700",
        "cut, true, 300, 4, 3000",
        "cut, true, 2000, 4, 500"
    })
    void twoWhoClickAlikeHaveAsManyCountedWhateverBefallsOnesLink(
            String trouble, boolean shipped, int forMs, int times, int apartMs) {
        Scene scene = Scene.of(rules -> rules.allowance(Duration.ofMinutes(1)));
        SimUser troubled = shipped ? scene.shipped(1) : scene.plain(1);
        SimUser other = scene.shipped(2);
        scene.start(troubled, other);
        int clicks = (3_000 + times * (forMs + apartMs) + 3_000) / 100;
        for (int click = 0; click < clicks; click++) {
            int sinceMs = click * 100 - 3_000;
            if (sinceMs >= 0 && sinceMs % (forMs + apartMs) == 0 && sinceMs / (forMs + apartMs) < times) {
                if (trouble.equals("cut")) {
                    troubled.route.cut(true, true);
                }
                troubled.route.block(forMs, true, !trouble.equals("up"));
            }
            troubled.sendNote();
            other.sendNote();
            scene.time.pass(100);
        }
        scene.until(() -> scene.seat(1).handled.size() == clicks);

        assertThat(scene.seat(2).voided).as("the game stood still").isNotEmpty();
        assertThat(scene.seat(1).voided.size()).isCloseTo(scene.seat(2).voided.size(), within(2 * times));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aMoveThatAStallHoldsUpIsNotPlayedInALaterTurn(boolean shipped) {
        Scene scene = Scene.of(rules -> rules.tick(Duration.ofMillis(400)));
        Ticket.Builder ticket = scene.ticket("m", 1, 1).parameter(SimGame.MOVES, "");
        SimUser mover = shipped ? scene.shipped(ticket) : scene.plain(ticket, PlainUser.Style.STREAM);
        scene.start(mover);
        SimGame game = scene.games.get("m");
        MessageBuilder out = new MessageBuilder();

        mover.route.block(1_900, true, false);
        mover.send(out.end(Move.createMove(out, Move.OPCODE, 0)));
        scene.time.pass(2_400);
        assertThat(List.of(game.movesRefused, game.movesPlayed)).containsExactly(1, 0);

        scene.until(() -> game.getTurns().getTicksLeft() == 2);
        mover.send(out.end(Move.createMove(out, Move.OPCODE, 0)));
        scene.time.pass(500);
        assertThat(game.movesPlayed).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aTabThatWasOfflineDoesNotTakeTheSeatFromTheOneInUse(boolean hadPlayed) {
        Scene scene = Scene.of(rules -> rules.allowance(Duration.ofMinutes(1)));
        SimUser forgotten = scene.shipped(scene.ticket("m", 1, 1));
        if (hadPlayed) {
            scene.start(forgotten);
        }
        forgotten.route.block(10_000, true, true);
        if (!hadPlayed) {
            forgotten.join();
        }
        scene.time.pass(4_000);

        SimUser inUse = scene.shipped(scene.ticket("m", 1, 1));
        scene.start(inUse);
        scene.until(forgotten::isDone);
        scene.time.pass(5_000);

        assertThat(((RejectedException) forgotten.failure).getReason()).isEqualTo(RejectReason.REPLACED);
        assertThat(inUse.events).containsExactly(ConnectionEvent.CONNECTED);
        assertThat(inUse.failure).isNull();
    }

    @ParameterizedTest
    @CsvSource({"NONE, nothing", "FOLDER, nothing", "FOLDER, crash", "NONE, end"})
    void aLeaverGetsHerLastAnswerThoughHerSeatIsTaken(Storage storage, String meanwhile) {
        Scene scene = Scene.of(storage, rules -> rules.players(2, 2).open(SimGame::admits, SimGame::onJoined));
        ShippedUser leaver = scene.shipped(scene.ticket("m", 1, 0).parameter(SimGame.ANSWERS, ""));
        scene.start(leaver, scene.shipped(scene.ticket("m", 2, 0).parameter(SimGame.ANSWERS, "")));
        leaver.asks = true;

        leaver.route.block(8_000, false, true);
        leaver.sendNote();
        leaver.forfeit();
        scene.time.pass(500);
        scene.start(scene.shipped(scene.ticket("m", 3, 0)));
        leaver.route.cut(true, true);
        if (meanwhile.equals("crash")) {
            scene.restart();
        } else if (meanwhile.equals("end")) {
            scene.server.onLoop("m", match -> match.abort("enough", scene.time.nanoTime()));
        }
        scene.until(leaver::isDone);

        assertThat(leaver.answers.get(0).join().chatId()).isZero();
        assertThat(leaver.over.matchContinues()).isTrue();
    }

    @Test
    void aStallInTheFirstSecondGainsNothingEither() {
        Scene scene = Scene.of(rules -> {});
        SimUser stalled = scene.shipped(1);
        SimUser other = scene.shipped(2);
        stalled.join();
        scene.time.pass(100);
        other.join();
        scene.until(() -> stalled.state != null && other.state != null);
        scene.time.pass(200);
        stalled.route.block(7_000, true, false);
        for (int click = 0; click < 80; click++) {
            stalled.sendNote();
            other.sendNote();
            scene.time.pass(100);
        }

        assertThat(scene.seat(2).voided).hasSizeGreaterThan(25);
        assertThat(scene.seat(1).voided.size()).isCloseTo(scene.seat(2).voided.size(), within(3));
    }

    @Test
    void anAppThatWasFrozenLosesNoInputAsItWakes() {
        Scene scene = Scene.of(rules -> rules.warning(Duration.ofMillis(1_200)));
        SimUser frozen = scene.shipped(1);
        scene.start(frozen, scene.shipped(2));
        frozen.process.stall(2_500);
        scene.time.pass(2_510);
        for (int click = 0; click < 5; click++) {
            frozen.sendNote();
            scene.time.pass(50);
        }
        scene.time.pass(500);

        assertThat(scene.seat(1).handled).hasSize(5);
        assertThat(scene.seat(1).voided).isEmpty();
    }

    @Test
    void aSpectatorsOldTicketBeginsNoMatchAfterARestart() {
        Scene scene = Scene.of(rules -> {});
        SimUser spectator = scene.shipped(scene.ticket("m", 9, 2).spectator());
        scene.time.pass(10);
        scene.restart();

        assertThat(refusalOf(scene, spectator)).isEqualTo(RejectReason.TICKET_EXPIRED);
    }

    @Test
    void aTicketOfAMatchThatDamageHasErasedGetsNoJournalForMoreDamageToHit() {
        Scene scene = Scene.of(Storage.SYNCED_FOLDER, rules -> {});
        SimUser loser = scene.shipped(1);
        SimUser again = scene.shipped(2);
        scene.start(loser, scene.shipped(2));
        loser.forfeit();
        scene.time.pass(60_000);
        scene.server.kill();
        scene.server.disk.flipBit("finished", scene.server.disk.size("finished") / 2);
        scene.server.start();
        scene.time.pass(1_000);

        assertThat(refusalOf(scene, again)).isEqualTo(RejectReason.TICKET_EXPIRED);
        // The loss would bring back a file whose deletion was not yet synced.
        for (int loss = 0; loss < 5; loss++) {
            scene.server.losePower();
            assertThat(scene.server.disk.names()).noneMatch(name -> name.endsWith(".match"));
            scene.server.start();
            scene.time.pass(1_000);
            refusalOf(scene, scene.shipped(scene.ticket("m", 2, 2).issuedAt(again.ticket.getIssuedAt())));
        }
    }

    @Test
    void aRestartGivesATicketNoSecondGoAndBlamesNobodyForThat() {
        Scene scene = Scene.of(rules -> {});
        SimUser solo = scene.shipped(scene.ticket("solo", 1, 1));
        SimUser early = scene.shipped(scene.ticket("m", 1, 2));
        scene.time.pass(10);
        scene.restart();

        assertThat(List.of(solo, early)).map(user -> refusalOf(scene, user)).containsOnly(RejectReason.TICKET_EXPIRED);
        scene.shipped(2).join();
        assertThat(scene.result().getMatchId()).isEqualTo("m");
        assertThat(scene.result().getPlayers()).map(PlayerResult::getQuitReason).containsOnly(QuitReason.NONE);
    }

    @Test
    void aStudiosOwnAuthenticatorCannotOverlookATicketsServer() {
        Scene scene = Scene.of(rules -> {});
        assertThat(refusalOf(scene, scene.shipped(scene.ticket("m", 1, 1).server("elsewhere"))))
                .isEqualTo(RejectReason.WRONG_SERVER);
    }

    @Test
    void aNewTicketForAFinishedMatchIsToldThatItsIdIsUsed() {
        Scene scene = Scene.of(rules -> {});
        Ticket.Builder first = scene.ticket("m", 1, 1).parameter(SimGame.TICKS, "5");
        scene.shipped(first).join();
        scene.result();
        scene.time.pass(1_000);

        SimUser again = scene.shipped(first);
        again.join();
        assertThat(refusalOf(scene, scene.shipped(scene.ticket("m", 1, 1)))).isEqualTo(RejectReason.WRONG_MATCH);
        scene.until(again::isDone);
        assertThat(again.over).isNotNull();
    }

    @Test
    void aPlayerCannotWatchEvenAfterLeaving() {
        Scene scene = Scene.of(rules -> rules.players(2, 2).open(SimGame::admits, SimGame::onJoined));
        SimUser leaver = scene.shipped(scene.ticket("m", 1, 0));
        scene.start(leaver, scene.shipped(scene.ticket("m", 2, 0)));
        leaver.forfeit();
        scene.time.pass(500);
        scene.start(scene.shipped(scene.ticket("m", 3, 0)));

        assertThat(List.of(1L, 2L))
                .map(user -> refusalOf(
                        scene, scene.shipped(scene.ticket("m", user, 0).spectator())))
                .containsOnly(RejectReason.NO_SEAT);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void silentSpectatorsShutOutNoMatch(boolean ofRunningMatch) {
        Scene scene = Scene.of(rules -> {}, Limits.builder().maxConnections(4).maxWaitingMatches(1), false);
        if (ofRunningMatch) {
            scene.start(scene.shipped(scene.ticket("m", 1, 1)));
        }
        for (long user = 11; user <= 14; user++) {
            PlainUser silent = scene.plain(scene.ticket("m", user, 1).spectator(), PlainUser.Style.STREAM);
            silent.alive = false;
            silent.join();
        }
        scene.time.pass(6_000);

        List<SimUser> pair =
                List.of(scene.shipped(scene.ticket("new", 1, 2)), scene.shipped(scene.ticket("new", 2, 2)));
        pair.forEach(SimUser::join);
        scene.time.pass(1_000);

        assertThat(pair).allMatch(user -> user.state != null);
    }
}
