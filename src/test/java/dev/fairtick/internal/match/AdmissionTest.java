package dev.fairtick.internal.match;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.withOpcode;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.fixture.State;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.OpponentPaused;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Who gets into which match. */
class AdmissionTest {
    private Rig rig = rig(Bounds.DEFAULTS);

    private static Rig rig(Bounds bounds) {
        return new Rig(
                bounds,
                Duel.rules().build(),
                Duel.rules()
                        .name("fast")
                        .tick(Duration.ofMillis(20))
                        .maxMessageBytes(50_000)
                        .build());
    }

    @Test
    void aMatchThatNeverFillsIsAbortedAndNamesTheNoShow() {
        FakeLink one = rig.join("m", 1);
        rig.pass(29_999);
        assertThat(rig.results).isEmpty();
        rig.pass(1);
        assertThat(rig.results).extracting(MatchResult::getOutcome).containsExactly(Outcome.NEVER_STARTED);
        assertThat(rig.results.get(0).getPlayers())
                .extracting(PlayerResult::getQuitReason)
                .containsExactly(QuitReason.NONE, QuitReason.NO_SHOW);
        assertThat(one.all(MatchOver.class).get(0).abortingPlayer()).isEqualTo(2);
    }

    @Test
    void aMatchStartsOnlyWhileEveryoneIsConnectedAndRemembersAnEarlyPause() {
        rig.join("m", 1).close();
        FakeLink two = rig.join("m", 2);
        rig.pass(1_000);
        assertThat(two.opcodes()).isEmpty();
        rig.join("m", 1).say(withOpcode(AppPaused.OPCODE), rig.nowNs);
        rig.pass(100);
        assertThat(two.opcodes()).startsWith((int) MatchSuccess.OPCODE, (int) OpponentPaused.OPCODE);
    }

    @Test
    void aForfeitWhileWaitingEndsTheMatch() {
        rig.join("m", 1).say(withOpcode(ForfeitMatch.OPCODE), rig.nowNs);
        assertThat(rig.results.get(0).getOutcome()).isEqualTo(Outcome.NEVER_STARTED);
        assertThat(rig.join("m", 2).all(MatchOver.class).get(0).forfeitingPlayer())
                .isEqualTo(1);
    }

    @Test
    void expiryGatesTheFirstJoinButNotAReconnect() {
        Instant soon = Instant.ofEpochMilli(rig.epochMillis() + 1_000);
        Ticket first = rig.ticket("m", 1).roster(1, 2).expiresAt(soon).build();
        rig.join(first, ResumeRequest.NONE);
        rig.pass(1_000);
        assertRefused(rig.ticket("m", 2).roster(1, 2).expiresAt(soon), RejectReason.TICKET_EXPIRED);
        assertRefused(rig.ticket("other", 2).roster(1, 2).expiresAt(soon), RejectReason.TICKET_EXPIRED);
        assertThat(rig.join(first, ResumeRequest.NONE).session).isNotNull();
        assertThat(rig.matches.list()).hasSize(1);
    }

    @Test
    void ticketsOfOneMatchMustAgree() {
        rig.join("m", 1);
        assertRefused(rig.ticket("m", 3).roster(1, 3), RejectReason.WRONG_MATCH);
        assertRefused(rig.ticket("m", 2).team(0, 1).team(1, 2), RejectReason.WRONG_MATCH);
        assertRefused(rig.ticket("m", 2), RejectReason.WRONG_MATCH);
        assertRefused(rig.ticket("m", 2).roster(1, 2).gameType("fast"), RejectReason.WRONG_MATCH);
        assertRefused(rig.ticket("n", 2).roster(1, 2).gameType("chess"), RejectReason.UNKNOWN_GAME);
        assertRefused(rig.ticket("n", 2).roster(1, 2, 3), RejectReason.BAD_TICKET);
    }

    @Test
    void withNoRosterTheFirstToComeAreSeated() {
        rig.join(
                rig.ticket("m", 8)
                        .parameter("map", "ice")
                        .parameter("skin", "red")
                        .build(),
                ResumeRequest.NONE);
        rig.join(
                rig.ticket("m", 9)
                        .parameter("map", "ice")
                        .parameter("skin", "blue")
                        .build(),
                ResumeRequest.NONE);
        assertRefused(rig.ticket("m", 10), RejectReason.NO_SEAT);
        rig.pass(100);
        assertThat(((Duel) rig.matches.find("m").game()).getGameParameters()).isEqualTo(Map.of("map", "ice"));
    }

    @Test
    void aTicketCannotStartItsMatchAgainEvenOnceThatIsForgotten() {
        rig = rig(Bounds.DEFAULTS.with(Limit.REMEMBERED_MATCHES, 1));
        Ticket.Builder ticket = rig.ticket("m", 1).roster(1, 2);
        play("m");
        assertThat(rig.join(ticket.build(), ResumeRequest.NONE).opcodes()).containsExactly((int) MatchOver.OPCODE);
        play("next");
        assertThat(rig.stats.get(Gauge.MATCHES_REMEMBERED)).isEqualTo(1);
        assertRefused(ticket, RejectReason.TICKET_EXPIRED);
        play("later");
        assertThat(rig.results).extracting(MatchResult::getMatchId).containsExactly("m", "next", "later");
    }

    @Test
    void aLoginThatWasOvertakenDoesNotTakeTheSeatBack() {
        FakeLink slow = new FakeLink(++rig.logins);
        FakeLink current = rig.join("m", 1);
        rig.admission.join(slow, rig.ticket("m", 1).roster(1, 2).build(), ResumeRequest.NONE, rig.nowNs);
        assertThat(slow.rejected).isEqualTo(RejectReason.REPLACED);
        assertThat(current.session).isNotNull();
        rig.join("m", 1);
        assertThat(current.rejected).isEqualTo(RejectReason.REPLACED);
    }

    @Test
    void aFullServerRefusesNewMatchesButSeatsThoseThatItHas() {
        for (Limit limit : new Limit[] {Limit.MATCHES, Limit.WAITING_MATCHES}) {
            rig = rig(Bounds.DEFAULTS.with(limit, 1));
            rig.join("m", 1);
            assertRefused(rig.ticket("n", 1).roster(1, 2), RejectReason.SERVER_FULL);
            assertThat(rig.join("m", 2).session).isNotNull();
        }
    }

    @Test
    void undeliveredResultsHoldBackNewMatches() {
        rig.undelivered = 10_000;
        assertRefused(rig.ticket("m", 1).roster(1, 2), RejectReason.SERVER_FULL);
    }

    @Test
    void spectatorsAreBoundedAndOneWhoLeftMakesRoom() {
        rig = rig(Bounds.DEFAULTS.with(Limit.SPECTATORS, 1));
        FakeLink first = rig.join(rig.ticket("m", 8).roster(1, 2).spectator().build(), ResumeRequest.NONE);
        assertRefused(rig.ticket("m", 9).roster(1, 2).spectator(), RejectReason.NO_SEAT);
        first.close();
        assertThat(rig.join(rig.ticket("m", 9).roster(1, 2).spectator().build(), ResumeRequest.NONE).session)
                .isNotNull();
    }

    @Test
    void eachGameTypeKeepsItsOwnTick() {
        FakeLink slow = rig.join("slow", 1);
        rig.join("slow", 2);
        FakeLink fast =
                rig.join(rig.ticket("f", 1).roster(1, 2).gameType("fast").build(), ResumeRequest.NONE);
        rig.join(rig.ticket("f", 2).roster(1, 2).gameType("fast").build(), ResumeRequest.NONE);
        rig.pass(999);
        assertThat(slow.all(State.class)).hasSize(10);
        assertThat(fast.all(State.class)).hasSize(50);
    }

    @Test
    void aClassicClientIsRefusedWhereMessagesMayNotFitARecord() {
        FakeLink classic = new FakeLink(1);
        classic.classic = true;
        assertThatExceptionOfType(RejectedException.class)
                .isThrownBy(() -> rig.admission.join(
                        classic, rig.ticket("f", 1).gameType("fast").build(), ResumeRequest.NONE, rig.nowNs))
                .withMessageContaining("classic framing");
    }

    private void play(String matchId) {
        FakeLink one = rig.join(matchId, 1);
        rig.join(matchId, 2);
        rig.pass(100);
        one.say(add(100), rig.nowNs);
        rig.pass(100);
    }

    private void assertRefused(Ticket.Builder ticket, RejectReason reason) {
        assertThatExceptionOfType(RejectedException.class)
                .isThrownBy(() -> rig.join(ticket.build(), ResumeRequest.NONE))
                .extracting(RejectedException::getReason)
                .isEqualTo(reason);
    }

    @Test
    void aParameterOnWhichTicketsDisagreeCannotBeReadAsTheMatchs() {
        Rig own = new Rig(
                Bounds.DEFAULTS,
                Duel.in(
                                "start",
                                game -> game.player(1)
                                        .setScore(game.getGameParameters()
                                                .getOrDefault(game.getMatchId(), "")
                                                .length()))
                        .build());
        for (String asked : List.of("mode", "map", "skin")) {
            own.join(
                    own.ticket(asked, 1)
                            .roster(1, 2)
                            .parameter("mode", "duel")
                            .parameter("map", "ice")
                            .parameter("skin", "red")
                            .build(),
                    ResumeRequest.NONE);
            own.join(
                    own.ticket(asked, 2)
                            .roster(1, 2)
                            .parameter("mode", "duel")
                            .parameter("map", "lava")
                            .build(),
                    ResumeRequest.NONE);
        }
        own.pass(200);

        assertThat(own.results)
                .map(result -> result.getError().orElseThrow().getMessage())
                .satisfiesExactlyInAnyOrder(
                        text -> assertThat(text).contains("disagree on the parameter \"map\""),
                        text -> assertThat(text).contains("disagree on the parameter \"skin\""));
    }

    @Test
    void anHonestPlayerIsNeverPutOutForTheRecordingsSize() {
        Rig own = new Rig(Bounds.DEFAULTS, Duel.rules().build());
        own.recording = (bytes, from, length) -> {};
        List<FakeLink> links = List.of(own.join("m", 1), own.join("m", 2));
        links.forEach(link -> link.discarding = true);
        MessageBuilder large = Messages.note(0, "x".repeat(12_000));
        for (int tick = 0; tick < 7_000; tick++) {
            own.pass(100);
            links.forEach(link -> link.say(large, own.nowNs));
        }

        assertThat(own.results).isEmpty();
    }
}
