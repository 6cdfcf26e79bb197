package dev.fairtick.internal.match;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.keepAlive;
import static dev.fairtick.support.Messages.note;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.internal.control.Skipped;
import dev.fairtick.internal.control.Welcome;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.support.Duel;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ResumeTest {
    private static final long SESSION = 77;

    private Rig rig = new Rig(
            Bounds.DEFAULTS.with(Limit.RESUME_BUFFER_BYTES, 1_000), Duel.rules().build());
    private FakeLink one;
    private FakeLink two;

    /** Afterwards player 1 has two counted messages: MatchSuccess and a State. */
    @BeforeEach
    void start() {
        one = rejoin(SESSION, 0, 0);
        two = rig.join("m", 2);
        rig.pass(0);
    }

    @Test
    void aClientThatDoesNotAskSeesNoNewMessage() {
        two.say(keepAlive(0, 0, 0), rig.nowNs);
        rig.pass(200);
        assertThat(two.opcodes()).containsOnly((int) MatchSuccess.OPCODE, (int) State.OPCODE);
    }

    @Test
    void missedMessagesComeInOrderWithOnlyTheLatestState() {
        one.say(add(1), rig.nowNs);
        one.close();
        two.say(note(1), rig.nowNs);
        rig.pass(300);
        two.say(note(2), rig.nowNs);
        rig.pass(300);
        FakeLink again = rejoin(SESSION, 2, 3);
        assertThat(again.opcodes())
                .containsExactly((int) Welcome.OPCODE, 15, (int) Skipped.OPCODE, 15, (int) Skipped.OPCODE, 14);
        assertThat(again.all(Welcome.class).get(0).resumed()).isTrue();
        assertThat(again.all(Welcome.class).get(0).received()).isEqualTo(1);
        assertThat(again.all(Skipped.class)).extracting(Skipped::count).containsExactly(3L, 2L);
        assertThat(again.all(State.class).get(0).tick()).isEqualTo(6);
        rig.pass(100);
        assertThat(game().calls).isEmpty();
    }

    @Test
    void whereTheBufferNoLongerReachesBothSidesAreToldEvenIfTheFirstWelcomeIsLost() {
        one.close();
        IntStream.range(0, 100).forEach(i -> two.say(note(i), rig.nowNs));
        rig.pass(100);
        for (int attempt = 0; attempt < 2; attempt++) {
            FakeLink again = rejoin(SESSION, 2, 0);
            assertThat(again.opcodes()).containsExactly((int) Welcome.OPCODE, (int) MatchSuccess.OPCODE);
            assertThat(again.all(Welcome.class).get(0).resumed()).isFalse();
        }
        rig.pass(100);
        assertThat(game().calls).contains("reconnect 1");
    }

    @Test
    void aBacklogThatWouldOverflowTheConnectionBecomesAResync() {
        rig = new Rig(
                Bounds.DEFAULTS.with(Limit.QUEUED_OUTPUT_BYTES, 4_096),
                Duel.rules().build());
        start();
        one.close();
        two.say(note(1, "x".repeat(5_000)), rig.nowNs);
        rig.pass(100);
        assertThat(rejoin(SESSION, 2, 0).all(Welcome.class).get(0).resumed()).isFalse();
    }

    @Test
    void acknowledgementsFreeTheBufferSoALongMatchStaysResumable() {
        long received = 2;
        for (int i = 0; i < 200; i++) {
            two.say(note(i), rig.nowNs);
            rig.pass(100);
            received += 2;
            one.say(keepAlive(received, 0, 0), rig.nowNs);
        }
        FakeLink again = rejoin(SESSION, received, 0);
        assertThat(again.all(Welcome.class).get(0).resumed()).isTrue();
        again.close();
        assertThat(rejoin(SESSION, received - 2, 0).all(Welcome.class).get(0).resumed())
                .isFalse();
    }

    @Test
    void aSessionThatTheServerDoesNotKnowNeverSeemsToResume() {
        for (int attempt = 0; attempt < 2; attempt++) {
            Welcome welcome = rejoin(SESSION + 1, 2, 9).all(Welcome.class).get(0);
            assertThat(welcome.resumed()).isFalse();
            assertThat(welcome.received()).isEqualTo(9);
        }
    }

    @Test
    void aClientThatDroppedJustBeforeTheEndGetsTheLastMessagesForAWhile() {
        one.close();
        two.say(note(5), rig.nowNs);
        two.say(add(100), rig.nowNs);
        rig.pass(100);
        assertThat(rejoin(SESSION, 2, 0).opcodes())
                .containsExactly((int) Welcome.OPCODE, (int) Note.OPCODE, 14, (int) MatchOver.OPCODE);
        rig.pass(30_000);
        assertThat(rejoin(SESSION, 2, 0).opcodes()).containsExactly((int) Welcome.OPCODE, (int) MatchOver.OPCODE);
    }

    private FakeLink rejoin(long session, long received, long sent) {
        return rig.join(
                rig.ticket("m", 1).roster(1, 2).build(),
                new ResumeRequest(session, received, sent, false, false, 0, null));
    }

    private Duel game() {
        return (Duel) rig.matches.find("m").game();
    }
}
