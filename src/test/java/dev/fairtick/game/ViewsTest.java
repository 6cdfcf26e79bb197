package dev.fairtick.game;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.support.Messages;
import dev.fairtick.support.Squad;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ViewsTest {
    @Test
    void aTeamsViewIsBuiltOnceATickAndReachesOnlyThatTeam() {
        TestMatch<Squad> match = TestMatch.builder(Squad.rules()
                        .teams(2, 3)
                        .teamView(State.class, Squad::view)
                        .build())
                .start();
        TestClient spectator = match.addSpectator();
        match.step(4);

        assertThat(match.getGame().viewsBuilt).isEqualTo(2 * 5);
        for (long user = 1; user <= 6; user++) {
            assertThat(match.getPlayer(user).getReceived(State.class))
                    .map(State::score)
                    .hasSize(5)
                    .containsOnly((int) (2 - user % 2));
        }
        assertThat(spectator.getReceived(State.class)).isEmpty();
    }

    @Test
    void aPlayerWhoComesBackInAPauseGetsTheirView() {
        TestMatch<Squad> match = TestMatch.builder(Squad.withViews().build()).start();
        match.getPlayer(1).send(Messages.add(1));
        match.getPlayer(1).drop();
        match.getPlayer(2).pause();
        match.step(5);
        match.getPlayer(1).clearReceived();
        match.getPlayer(1).reconnect();
        match.step();

        assertThat(match.getPlayer(1).getLast(State.class).score()).isEqualTo(1);
        assertThat(match.getPlayer(2).getLast(State.class).score()).isZero();
    }

    @Test
    void spectatorsGetEverythingLateThroughACrashAndTheRestAtTheEnd() {
        TestMatch<Squad> match = TestMatch.builder(Squad.rules()
                        .spectatorView(State.class, Duration.ofSeconds(3), (squad, out) -> {
                            squad.writeToSpectators(Note.of(out, squad.getTickCounter(), 0));
                            return squad.view(0, out);
                        })
                        .snapshots(
                                squad -> new byte[0],
                                (squad, bytes) -> squad.getPlayers()
                                        .forEach(walker -> walker.processed = squad.getGameTickCounter()))
                        .build())
                .start();
        TestClient spectator = match.addSpectator();
        match.step(29);
        assertThat(spectator.getReceived(State.class)).isEmpty();
        match.step(671);
        match.crashAndRecover();
        match.step();
        assertThat(spectator.getLast(State.class).tick()).isEqualTo(671);
        assertThat(spectator.getLast(Note.class).number()).isEqualTo(671);
        spectator.clearReceived();
        match.sendFromHost("end");
        match.step();

        assertThat(spectator.getReceived(State.class)).map(State::tick).containsExactly(702);
        assertThat(spectator.getReceived(Note.class)).hasSize(31);
    }

    @Test
    void whatCannotWorkIsRefusedByName() {
        assertThatIllegalStateException()
                .isThrownBy(Squad.rules().teamView(State.class, Squad::view)::build)
                .withMessageContaining("teams");
        assertThatIllegalStateException()
                .isThrownBy(Squad.withViews().bots(Note.class, (bot, note) -> {})::build)
                .withMessageContaining("same message");
        assertThatIllegalStateException()
                .isThrownBy(Squad.rules()
                        .spectatorView(State.class, Duration.ofSeconds(1), (squad, out) -> squad.view(0, out))
                        .onSpectator((squad, spectator) -> {})::build)
                .withMessageContaining("the present");
        assertThatIllegalStateException()
                .isThrownBy(TestMatch.builder(Squad.rules()
                        .view(Note.class, (squad, walker, out) -> squad.view(0, out))
                        .build())::start)
                .withMessageContaining("must be a Note");
    }
}
