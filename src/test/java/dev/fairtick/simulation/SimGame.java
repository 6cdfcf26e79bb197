package dev.fairtick.simulation;

import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The simulation's game. It uses every source of input, and its tickets say how long it lasts and what it does wrong. */
final class SimGame extends Game<SimGame.Seat> {
    /** The parameter for the number of game ticks. */
    static final String TICKS = "ticks";
    /** The parameter that makes hooks throw now and then. */
    static final String BUGGY = "buggy";
    /** The parameter for the size of a replaceable message in each tick. */
    static final String STATE_BYTES = "stateBytes";
    /** A note with this number makes its handler throw. */
    static final int POISON = -1;
    /** And one with this sets a timer and asks the host. */
    static final int BUSYWORK = -2;

    /** A failure that the simulation has asked for. */
    static final class Planned extends RuntimeException {
        Planned() {
            super("planned", null, false, false);
        }
    }

    static final class Seat extends Player<SimGame> {
        final List<Integer> handled = new ArrayList<>();
        /** Those of them that met a paused game. */
        final List<Integer> voided = new ArrayList<>();

        int notesWritten;

        @Override
        protected void process() {
            getGame().maybeThrow();
        }

        @Override
        protected void reconnect() {
            getGame().maybeThrow();
        }

        private void take(Note note) {
            SimGame game = getGame();
            if (note.number() == POISON) {
                Note.startNote(game.out);
                throw new Planned();
            } else if (note.number() == BUSYWORK) {
                game.after(1_000, () -> {});
                game.askHost("busywork", answer -> {}, failure -> {});
            }
            handled.add(note.number());
            if (game.isGamePaused()) {
                voided.add(note.number());
            } else {
                setScore(getScore() * 3 + nextInt(5) + game.getFairRandom().nextInt(5));
            }
        }
    }

    /** How often the host has answered. */
    int answers;

    private final MessageBuilder out = new MessageBuilder();
    private final Map<String, SimGame> byMatch;
    private boolean buggy;
    private byte[] padding;

    private SimGame(Map<String, SimGame> byMatch) {
        this.byMatch = byMatch;
    }

    /** Each game puts itself into the map when it starts. */
    static GameType.Builder<SimGame, Seat> rules(Map<String, SimGame> byMatch) {
        return GameType.builder(() -> new SimGame(byMatch), Seat::new)
                .players(1, 5)
                .forfeitScore(-1)
                .putOutOnThrow(true)
                .replaceable(State.class)
                .on(Note.class, Seat::take);
    }

    Seat seatOf(long userId) {
        return getPlayers().get((int) userId - 1);
    }

    @Override
    protected void start() {
        byMatch.put(getMatchId(), this);
        Map<String, String> parameters = getGameParameters();
        buggy = parameters.containsKey(BUGGY);
        padding = new byte[Integer.parseInt(parameters.getOrDefault(STATE_BYTES, "0"))];
        maybeThrow();
        after(Integer.parseInt(parameters.getOrDefault(TICKS, "1000000")), this::setCompleted);
        getTurns().start(4);
        every(17, () -> askHost("?", answer -> stir(answer + answers++), this::stir));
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
            if (getTickCounter() % 3 == 0) {
                seat.write(out.end(Note.createNote(out, Note.OPCODE, seat.notesWritten++, 0)));
            }
        }
        if (padding.length > 0) {
            out.createByteVector(padding);
        }
        writeToAll(out.end(State.createState(
                out,
                State.OPCODE,
                getGameTickCounter(),
                getTickCounter(),
                getPlayers().get(0).getScore())));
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
        if (getRandom().nextInt(4) == 0) {
            getTurns().giveTo(getPlayers().get(0));
        }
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
        if (buggy && getRandom().nextInt(isForfeited() ? 2 : 300) == 0) {
            throw new Planned();
        }
    }
}
