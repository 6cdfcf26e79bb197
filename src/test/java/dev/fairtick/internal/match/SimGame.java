package dev.fairtick.internal.match;

import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.game.ConnectionStatus;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** The simulation's game. It uses every source of input, and its seed decides whether and where it throws. */
final class SimGame extends Game<SimGame.Seat> {
    static final class Bug extends RuntimeException {
        Bug() {
            super("planned", null, false, false);
        }
    }

    static final class Seat extends Player<SimGame> {
        final List<Integer> applied = new ArrayList<>();
        int notesWritten;
        int awayTicks;

        @Override
        protected void process() {
            getGame().maybeThrow();
            awayTicks += isPaused() || getConnectionStatus() != ConnectionStatus.NORMAL ? 1 : 0;
        }

        @Override
        protected void reconnect() {
            getGame().maybeThrow();
        }
    }

    private final MessageBuilder out = new MessageBuilder();
    private boolean buggy;

    static GameType<SimGame> type(int number) {
        Random random = new Random(number * 7919L);
        return GameType.builder(SimGame::new, Seat::new)
                .name("sim-" + number)
                .players(1, 5)
                .tick(Duration.ofMillis(List.of(100, 130, 250).get(random.nextInt(3))))
                .fillTimeout(Duration.ofSeconds(2))
                .warning(Duration.ofSeconds(1))
                .allowance(Duration.ofMillis(1_000 + random.nextInt(3_000)))
                .cumulativeAllowance(random.nextInt(4) > 0)
                .maxReconnects(random.nextBoolean() ? 2 : 1_000)
                .maxAppPauses(random.nextBoolean() ? 1 : 1_000)
                .maxConnectionWarnings(random.nextBoolean() ? 0 : 1_000)
                .abortOnDisconnect(random.nextBoolean())
                .pauseOnAbsence(random.nextBoolean())
                .endOnLeave(random.nextBoolean())
                .forfeitScore(-1)
                .replaceable(State.class)
                .on(Note.class, (seat, note) -> {
                    seat.applied.add(note.number());
                    seat.getGame().maybeThrow();
                    seat.setScore(seat.getScore() * 3
                            + seat.nextInt(5)
                            + seat.getGame().getFairRandom().nextInt(5));
                })
                .build();
    }

    @Override
    protected void start() {
        buggy = getRandom().nextInt(10) == 0;
        maybeThrow();
        after(5 + getFairRandom().nextInt(25), this::setCompleted);
        getTurns().start(4);
        every(7, () -> askHost("?", this::stir, this::stir));
    }

    @Override
    protected void process() {
        maybeThrow();
        if (getRandom().nextInt(8) == 0) {
            stir(getWorld().getMatchCount() + " " + getTurns().getCurrent().getRoundTrip());
        }
    }

    @Override
    protected void broadcast() {
        maybeThrow();
        for (Seat seat : getPlayers()) {
            seat.write(out.end(Note.createNote(out, Note.OPCODE, seat.notesWritten++, 0)));
        }
        writeToAll(out.end(State.createState(out, State.OPCODE, getGameTickCounter(), getTickCounter(), 0)));
    }

    @Override
    protected String onHostMessage(String message) {
        stir(message);
        return message;
    }

    @Override
    protected void onPlayerLeft(Seat seat) {
        maybeThrow();
    }

    @Override
    protected void onTurnTimeout(Seat seat) {
        stir("timeout");
    }

    @Override
    protected void onGameOver() {
        maybeThrow();
    }

    /** Makes the scores depend on this text, so that a replay that saw another would differ. */
    private void stir(String text) {
        maybeThrow();
        Seat seat = getTurns().getCurrent();
        seat.setScore(seat.getScore() + text.hashCode());
    }

    private void maybeThrow() {
        if (buggy && getRandom().nextInt(40) == 0) {
            throw new Bug();
        }
    }
}
