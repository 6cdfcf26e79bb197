package dev.fairtick.internal.match;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.chat;
import static dev.fairtick.support.Messages.withOpcode;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.GameType;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.PlayerJoined;
import dev.fairtick.protocol.QuitCode;
import dev.fairtick.support.Await;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import java.lang.ref.WeakReference;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** An open match through which very many pass. */
class OpenChurnTest {
    private final List<WeakReference<Object>> leavers = new ArrayList<>();
    private final GameType<?> type = Duel.rules()
            .players(1, 4)
            .handlers(TickTest.Chatting.class)
            .open((game, applicant) -> true, (game, newcomer) -> leavers.add(new WeakReference<>(newcomer)))
            .build();
    private final Rig rig = new Rig(Bounds.DEFAULTS, type);

    private FakeLink join(long userId) {
        return rig.join(rig.ticket("m", userId).build(), ResumeRequest.NONE);
    }

    @Test
    void aLoginOnAKnownTokenIsTriedAgainIfARebuildHasLostItsJoin() {
        Rig beforeRebuild = new Rig(Bounds.DEFAULTS, type);
        for (Rig copy : List.of(beforeRebuild, rig)) {
            copy.join(copy.ticket("m", 1).build(), ResumeRequest.NONE);
            copy.pass(1_000);
        }
        beforeRebuild.join(beforeRebuild.ticket("m", 2).build(), ResumeRequest.NONE);
        Member applicant = beforeRebuild.matches.player("m", 2);

        for (String matchId : List.of("m", "lost altogether")) {
            assertThatExceptionOfType(RejectedException.class)
                    .isThrownBy(() ->
                            rig.admission.rejoin(new FakeLink(9), matchId, applicant, ResumeRequest.NONE, rig.nowNs))
                    .matches(refusal -> refusal.getReason().isRetryable());
        }
    }

    @Test
    void hoursOfChurnKeepOnlyALineOfTheResultForEachUserUpToABound() {
        FakeLink host = join(1);
        host.discarding = true;
        rig.pass(0);
        for (long user = 2; user <= 10_000; user++) {
            FakeLink guest = join(user);
            leavers.add(new WeakReference<>(guest.session));
            rig.pass(1_000);
            host.say(add(0), rig.nowNs);
            guest.say(chat(1), rig.nowNs);
            guest.say(withOpcode(ForfeitMatch.OPCODE), rig.nowNs);
            rig.pass(1_000);
        }
        Await.until("only the last leaver is held", () -> {
            System.gc();
            return leavers.stream().filter(leaver -> leaver.get() != null).count() <= 2;
        });
        assertThat(rig.stats.get(Gauge.PLAYERS)).isEqualTo(2);
        assertThatExceptionOfType(RejectedException.class)
                .isThrownBy(() -> join(10_001))
                .withMessageContaining("takes no more");
        assertThat(join(2).session).as("someone who has played before").isNotNull();

        rig.pass(100);
        host.discarding = false;
        host.say(add(100), rig.nowNs);
        rig.pass(100);
        assertThat(rig.results.get(0).getPlayers()).hasSize(10_000);
        assertThat(host.all(MatchOver.class).get(0).rosterLength()).isEqualTo(64);
        assertThat(host.inFlight).allMatch(message -> message.length < Settings.CLASSIC_MESSAGE_BYTES);
        assertThat(rig.stats.get(Gauge.PLAYERS)).isZero();
    }

    @Test
    void nobodyGetsMoreOfTheRecordingByComingBack() {
        Rig own = new Rig(Bounds.DEFAULTS.with(Limit.RECORDED_BYTES_PER_PLAYER, 100_000), type);
        own.join(own.ticket("m", 1).build(), ResumeRequest.NONE);
        List<Short> quits = new ArrayList<>();
        for (int stay = 0; stay < 2; stay++) {
            FakeLink link = own.join(own.ticket("m", 2).build(), ResumeRequest.NONE);
            own.pass(200);
            for (int note = 0; note < 6; note++) {
                link.say(Messages.note(0, "x".repeat(10_000)), own.nowNs);
                own.pass(100);
                if (link.session == null) {
                    break;
                }
            }
            if (link.session != null) {
                link.say(Messages.forfeit(), own.nowNs);
            }
            own.pass(200);
            quits.add(link.all(MatchOver.class).get(0).roster(1).quit());
        }
        assertThat(quits).containsExactly(QuitCode.FORFEIT, QuitCode.BAD_INPUT);
    }

    @Test
    void whoeverIsAwayAtTheStartIsSeatedLaterEvenIfTheirTicketHasExpired() {
        Ticket brief = rig.ticket("m", 1)
                .expiresAt(Instant.ofEpochMilli(rig.epochMillis() + 1_000))
                .build();
        rig.join(brief, ResumeRequest.NONE).close();
        FakeLink second = join(2);
        rig.pass(100);
        assertThat(second.all(MatchSuccess.class).get(0).rosterLength()).isOne();

        rig.pass(2_000);
        rig.join(brief, ResumeRequest.NONE);
        rig.pass(100);
        assertThat(second.all(PlayerJoined.class))
                .extracting(PlayerJoined::userId)
                .containsExactly(1L);
        assertThat(rig.stats.get(Gauge.PLAYERS)).isEqualTo(2);
    }

    @Test
    void aDrainAndAnExpiredTicketLetNobodyIn() {
        join(1);
        rig.pass(0);
        Ticket expired = rig.ticket("m", 2).expiresAt(Instant.EPOCH).build();
        assertThatExceptionOfType(RejectedException.class)
                .isThrownBy(() -> rig.join(expired, ResumeRequest.NONE))
                .withMessageContaining("expired");
        rig.matches.drain();
        assertThatExceptionOfType(RejectedException.class)
                .isThrownBy(() -> join(2))
                .withMessageContaining("shutting down");
        assertThat(join(1).session).isNotNull();
    }
}
