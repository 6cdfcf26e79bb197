package dev.fairtick.game;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.client.Interpolation;
import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.support.Allocation;
import dev.fairtick.support.Messages;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RewindTest {
    private static final Duration TICK = Duration.ofMillis(30);
    private static final Duration DRAW_DELAY = Duration.ofMillis(60);

    /** A target swings to and fro. A shot is a note with the moment that its sender saw. */
    static final class Range extends Game<Player<Range>> {
        final transient List<Double> judged = new ArrayList<>();
        private final MessageBuilder out = new MessageBuilder();
        private History history;
        private transient double estimated;

        static GameType.Builder<Range, Player<Range>> rules() {
            return GameType.builder(Range::new, Player::new)
                    .tick(TICK)
                    .rewind(Duration.ofMillis(400), DRAW_DELAY)
                    .snapshots(game -> new byte[0], (game, saved) -> {})
                    .on(Note.class, (player, shot) -> player.getGame().judge(player, Double.parseDouble(shot.text())));
        }

        @Override
        protected void start() {
            history = new History(this, 1);
        }

        @Override
        protected void broadcast() {
            int x = Math.abs(getTickCounter() % 40 - 20) * 10;
            history.set(0, x);
            writeToAll(out.end(State.createState(out, State.OPCODE, 0, getTickCounter(), x)));
        }

        private void judge(Player<Range> shooter, double claimed) {
            double seen = history.tickSeenBy(shooter, claimed);
            estimated = history.tickSeenBy(shooter);
            judged.add(history.get(0, seen));
            shooter.setScore((int) Math.round(TICK.toMillis() * (getTickCounter() - seen)));
            writeToAll(out.end(Add.createAdd(out, Add.OPCODE, (int) history.get(0, seen))));
        }
    }

    @ParameterizedTest
    @CsvSource({"20, 0", "150, 0", "20, 150", "150, 150"})
    void theServerJudgesByWhatWasOnTheShootersScreen(int roundTripMs, int capMs) {
        var match = TestMatch.builder(
                        Range.rules().equalize(Duration.ofMillis(capMs)).build())
                .start();
        TestClient shooter = match.getPlayer(1);
        shooter.setLatency(Duration.ofMillis(roundTripMs), Duration.ofMillis(10));
        match.getPlayer(2).setLatency(Duration.ofMillis(160), Duration.ZERO);
        var screen = new Interpolation<Double>(TICK, DRAW_DELAY, (from, to, share) -> from + (to - from) * share);
        AtomicLong nowMs = new AtomicLong();
        shooter.on(State.class, state -> screen.add(state.tick(), (double) state.score(), nowMs.get() * 1_000_000));
        List<Double> aimed = new ArrayList<>();
        for (int millis = 1; millis < 33_000; millis++) {
            match.after(Duration.ofMillis(millis), () -> {
                if (nowMs.incrementAndGet() > 3_000 && nowMs.get() % 97 == 0) {
                    aimed.add(screen.sample(nowMs.get() * 1_000_000).orElseThrow());
                    shooter.send(Messages.note(0, Double.toString(screen.getShownTick())));
                }
            });
        }
        match.step(Duration.ofSeconds(34));

        assertThat(match.getGame().judged).hasSizeGreaterThan(300).isEqualTo(aimed);
        assertThat(match.getGame().estimated).isCloseTo(screen.getShownTick(), Assertions.within(1.0));
    }

    @ParameterizedTest
    @CsvSource({"40, -1e9, 160", "900, 0, 400", "40, Infinity, 0", "40, NaN, 115"})
    void aClaimIsHeldToTheRoundTripAndTheLimit(int roundTripMs, String claim, int ageMs) {
        var match = TestMatch.builder(Range.rules().build()).start();
        match.getPlayer(1).setLatency(Duration.ofMillis(roundTripMs), Duration.ZERO);
        match.step(200);
        match.getPlayer(1).send(Messages.note(0, claim));
        match.step(30);

        assertThat(match.getGame().getPlayers().get(0).getScore()).isEqualTo(ageMs);
    }

    @Test
    void aHistoryIsPartOfASnapshotAndAllocatesNothing() {
        var match = TestMatch.builder(Range.rules().build()).start();
        for (int tick = 0; tick < 2_100; tick++) {
            match.getPlayer(1).send(Messages.note(0, "0"));
            match.step();
        }
        match.crashAndRecover();

        assertThat(match.getGame().judged).hasSizeLessThan(1_200);
        History history = match.getGame().history;
        assertThat(Allocation.of(() -> history.get(0, 2_095.5))).isZero();
    }
}
