package dev.fairtick.internal.match;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.keepAlive;
import static dev.fairtick.support.Messages.note;
import static dev.fairtick.support.Messages.withOpcode;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.fixture.State;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.control.Connect;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.protocol.Chat;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.support.Allocation;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TickTest {
    private final List<String> answers = new ArrayList<>();
    private final Rig rig = new Rig(
            Bounds.DEFAULTS.with(Limit.QUEUED_INPUT_BYTES, 1_000),
            Duel.in("start", game -> game.askHost("?", answers::add, answers::add))
                    .handlers(Chatting.class)
                    .maxMessageBytes(200)
                    .build());

    static final class Chatting {
        Duel.Fighter player;

        boolean validate(Chat chat) {
            return true;
        }

        void on(Chat chat) {
            player.passthrough(chat);
        }
    }

    private FakeLink one;
    private FakeLink two;

    @BeforeEach
    void start() {
        one = rig.join("m", 1);
        two = rig.join("m", 2);
        rig.pass(0);
    }

    @Test
    void lateTicksDoNotShiftLaterDeadlines() {
        for (int tick = 1; tick <= 30; tick++) {
            assertThat(rig.matches.untilNextDue(rig.originNs)).isEqualTo(tick * 100 * Rig.MS);
            rig.nowNs = rig.originNs + (tick * 100 + 37) * Rig.MS;
            rig.runDue();
        }
        assertThat(rig.stats.get(Count.TICKS_SKIPPED)).isZero();
    }

    @Test
    void aStallIsSkippedAndCountedAndIsNobodysSilence() {
        rig.nowNs += 60_000 * Rig.MS;
        rig.runDue();
        assertThat(one.all(State.class)).extracting(State::tick).containsExactly(0, 600);
        assertThat(rig.stats.get(Count.TICKS_SKIPPED)).isEqualTo(599);
        rig.pass(3_000);
        assertThat(game().getPauseTickCounter()).isZero();
    }

    @Test
    void aMatchEndsBeforeItsTickCounterOverflows() {
        rig.nowNs += 100 * Rig.MS * Integer.MAX_VALUE;
        rig.runDue();
        assertThat(rig.results)
                .singleElement()
                .extracting(MatchResult::getDetail)
                .isEqualTo("The tick counter has run out");
    }

    @Test
    void matchesAreSpreadOverThePeriod() {
        IntStream.range(0, 500).forEach(i -> {
            rig.join("m" + i, 1);
            rig.join("m" + i, 2);
        });
        for (int millis = 0; millis < 200; millis++) {
            long before = rig.stats.get(Count.TICKS);
            rig.pass(1);
            assertThat(rig.stats.get(Count.TICKS) - before).isLessThanOrEqualTo(96);
        }
        assertThat(rig.stats.get(Count.TICKS)).isGreaterThan(1_000);
    }

    @Test
    void aKeepAliveThatCrossesMatchOverIsNoStray() {
        PlayerSession session = one.session;
        one.say(add(100), rig.nowNs);
        rig.pass(100);
        byte[] keepAlive = Messages.keepAlive(0, 0, 0).sizedByteArray();

        assertThat(rig.results).hasSize(1);
        assertThat(session.receive(keepAlive, 0, keepAlive.length, rig.nowNs)).isTrue();
    }

    @Test
    void strayMessagesAreDropped() {
        for (int opcode : new int[] {999, MatchOver.OPCODE, Connect.OPCODE}) {
            byte[] stray = withOpcode(opcode).sizedByteArray();
            assertThat(one.session.receive(stray, 0, stray.length, rig.nowNs)).isFalse();
        }
        rig.pass(100);

        assertThat(rig.results).isEmpty();
        assertThat(one.session).isNotNull();
    }

    @Test
    void inputThatCouldNotBeForwardedOrQueuedIsRefused() {
        assertThatExceptionOfType(RejectedException.class)
                .isThrownBy(() -> one.say(note(1, "x".repeat(200)), rig.nowNs))
                .withMessageContaining("limit of 200, which is the game's GameType.maxMessageBytes");
        assertThatExceptionOfType(RejectedException.class)
                .isThrownBy(() -> IntStream.range(0, 100).forEach(i -> one.say(add(0), rig.nowNs)))
                .withMessageContaining("maxQueuedInputBytes");
    }

    @Test
    void aHostThatDoesNotAnswerInTimeFailsTheQuestionOnce() {
        for (int second = 0; second < 11; second++) {
            one.say(add(0), rig.nowNs);
            rig.pass(1_000);
        }
        rig.questions.get(0).accept(true, "late");
        rig.pass(100);
        assertThat(answers).containsExactly("The host did not answer in time");
    }

    @Test
    void aPingIsAnsweredInTheTicksOwnWriteAndThePongGivesTheRoundTrip() {
        rig.pass(30);
        one.say(keepAlive(0, 42, 0), rig.nowNs);
        int flushes = one.flushes;
        rig.pass(70);
        assertThat(one.flushes).isEqualTo(flushes + 1);
        KeepAlive answer = one.all(KeepAlive.class).get(0);
        assertThat(answer.pong()).isEqualTo(42);
        assertThat(answer.heldMicros()).isEqualTo(70_000);
        assertThat(answer.nextTick()).isEqualTo(2);
        assertThat(answer.untilNextTickMicros()).isEqualTo(100_000);
        rig.pass(45);
        one.say(keepAlive(0, 0, answer.ping()), rig.nowNs);
        rig.pass(55);
        assertThat(game().player(1).getRoundTrip()).contains(Duration.ofMillis(45));
        assertThat(game().player(2).getRoundTrip()).isEmpty();
    }

    @Test
    void aSteadyTickAllocatesOnlyWhatKeepsMessagesApart() {
        one.discarding = true;
        two.discarding = true;
        byte[] keepAlive = keepAlive(0, 1, 0).sizedByteArray();
        byte[] input = note(1, "text").sizedByteArray();

        long idle = Allocation.of(() -> {
            one.session.receive(keepAlive, 0, keepAlive.length, rig.nowNs);
            two.session.receive(keepAlive, 0, keepAlive.length, rig.nowNs);
            rig.pass(100);
        });
        long busy = Allocation.of(() -> {
            one.session.receive(input, 0, input.length, rig.nowNs);
            two.session.receive(input, 0, input.length, rig.nowNs);
            rig.pass(100);
        });

        assertThat(rig.results).isEmpty();
        assertThat(idle).isLessThanOrEqualTo(2 * Allocation.ofFinishedMessages());
        assertThat(busy).isLessThanOrEqualTo(2 * (Allocation.ofFinishedMessages() + Allocation.ofInputs(input)));
    }

    private Duel game() {
        return (Duel) rig.matches.find("m").game();
    }
}
