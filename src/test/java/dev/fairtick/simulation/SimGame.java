package dev.fairtick.simulation;

import dev.fairtick.auth.Ticket;
import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Move;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.game.ConnectionStatus;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.History;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.MessageHandler;
import dev.fairtick.game.Player;
import dev.fairtick.game.Responder;
import dev.fairtick.game.Scorecard;
import dev.fairtick.protocol.Chat;
import dev.fairtick.support.Messages;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** The simulation's game. It uses every source of input, and its tickets say how long it lasts and what it does wrong. */
final class SimGame extends Game<SimGame.Seat> {
    /** The parameter for the number of game ticks. */
    static final String TICKS = "ticks";
    /** The parameter that makes hooks throw now and then. */
    static final String BUGGY = "buggy";
    /** The parameter for the size of a replaceable message in each tick. */
    static final String STATE_BYTES = "stateBytes";
    /** The parameter for a game type that rewinds. */
    static final String REWINDS = "rewinds";

    /** The parameter for a game that answers notes, and keeps a scorecard. */
    static final String ANSWERS = "answers";

    /** The parameter for a game in which players move in turns. */
    static final String MOVES = "moves";

    /** The parameter of a user whom an open match turns away. */
    static final String UNWELCOME = "unwelcome";

    /** The parameter of a user who has left an open match and comes back. */
    static final String RETURNING = "returning";

    /** A note with this number makes its handler throw. */
    static final int POISON = -1;
    /** And one with this sets a timer and asks the host. */
    static final int BUSYWORK = -2;

    /** And this makes a timer throw. */
    static final int LATE_POISON = -3;

    /** And this does nothing, however large it is. */
    static final int BALLAST = -4;

    /** And this has the game write 800 KB to its sender. */
    static final int HOARD = -5;

    static final String PAGE = "x".repeat(8_000);

    /** A note, or with a negative number any other input. */
    record Input(Seat seat, int number) {}

    /** The first notes of the lowest and the highest seat that had any in one tick. */
    record Contest(int tick, Input lower, Input higher, boolean wasLowerFirst) {}

    /** What one state says. */
    record Moment(int tick, int gameTick, int score) {}

    /** A failure that the simulation has asked for. */
    static final class Planned extends RuntimeException {
        Planned() {
            super("planned", null, false, false);
        }
    }

    static final class Seat extends Player<SimGame> {
        final transient List<Integer> handled = new ArrayList<>();
        final transient List<Integer> handledInTick = new ArrayList<>();
        /** Those of them that met a paused game. */
        final transient List<Integer> voided = new ArrayList<>();

        /** The ticks in which the game stood still, and this player's link was down. */
        final transient List<Integer> waitedForInTicks = new ArrayList<>();

        transient int firstVoidedTick;

        int notesWritten;
        int notesTaken;

        @Override
        protected void start() {
            getGame().everyone.add(this);
        }

        @Override
        protected void process() {
            getGame().require(!getGame().isGamePaused(), "a player was processed in a pause");
            getGame().maybeThrow();
        }

        @Override
        protected void reconnect() {
            getGame().maybeThrow();
        }

        private void take(Note note, boolean refused) {
            SimGame game = getGame();
            game.require(refused == game.isGamePaused(), "a pause and a refusal do not go together");
            if (note.number() == LATE_POISON) {
                game.after(2, () -> {
                    throw new Planned();
                });
            } else if (note.number() == POISON) {
                Note.startNote(game.out);
                throw new Planned();
            } else if (note.number() == BUSYWORK) {
                game.after(1_000, () -> {});
                game.askHost(game.tell("busywork"), answer -> {}, failure -> {});
            } else if (note.number() == HOARD) {
                for (int page = 0; page < 100; page++) {
                    write(Messages.note(notesWritten++, PAGE));
                }
            }
            game.noteInput(this, note.number());
            handled.add(note.number());
            handledInTick.add(game.getTickCounter());
            notesTaken++;
            if (game.answersNotes) {
                answer(note.number());
            }
            // What a shot would be judged by, so that a replay or a rebuild with another history would differ.
            if (game.history != null) {
                double seen = game.history.tickSeenBy(this, game.getTickCounter() - note.number() % 9);
                setScore(getScore() + Double.hashCode(game.history.get(0, seen)));
            }
            if (refused) {
                firstVoidedTick = voided.isEmpty() ? game.getTickCounter() : firstVoidedTick;
                voided.add(note.number());
            } else {
                setScore(getScore() * 3 + nextInt(5) + game.getFairRandom().nextInt(5));
            }
        }

        private void answer(int number) {
            SimGame game = getGame();
            Responder responder = Responder.of(this);
            Scorecard.of(game).add(this, "notes", 1);
            Runnable reply =
                    () -> responder.reply(game.out.end(Chat.createChat(game.out, Chat.OPCODE, (short) number)));
            if (isRefused(number)) {
                responder.refuse("no " + number);
            } else if (isDeferred(number)) {
                responder.defer();
                game.askHost(game.tell("later"), answer -> reply.run(), failure -> reply.run());
            } else {
                reply.run();
            }
        }
    }

    /** All that it has told clients and the host. Only a replay, which runs in no process, keeps that. */
    final transient Set<Object> told = new HashSet<>();
    /** Each stay of each player, in a game that was played from its start. */
    final transient List<Seat> everyone = new ArrayList<>();

    /** Whether no state is like the one before. */
    transient boolean scrambles;

    /** The promises that the library has broken to it. */
    final transient List<String> wrongs = new ArrayList<>();

    final transient List<Contest> contests = new ArrayList<>();

    transient int movesPlayed;
    transient int movesRefused;

    /** How often the host has answered. */
    int answers;

    private final MessageBuilder out = new MessageBuilder();
    private final transient Scene scene;
    private final transient List<Input> inputsOfTick = new ArrayList<>();
    private boolean buggy;
    private boolean answersNotes;
    private boolean hasMoves;
    private int lastTick;
    private long turn;

    /** The last tick that ran before the one in which the turn began. */
    private int tickBeforeTurn;

    private byte[] padding;
    private History history;

    private SimGame(Scene scene) {
        this.scene = scene;
    }

    /** Each game puts itself into the scene when it starts. */
    static GameType.Builder<SimGame, Seat> rules(Scene scene) {
        return GameType.builder(() -> new SimGame(scene), Seat::new)
                .players(1, 5)
                .forfeitScore(-1)
                .replaceable(State.class)
                .onSpectator((game, spectator) -> spectator.write(Messages.chat((int) spectator.getUserId())))
                .on(Note.class, new MessageHandler<Seat, Note>() {
                    @Override
                    public void on(Seat seat, Note note) {
                        seat.take(note, false);
                    }

                    @Override
                    public void onRefused(Seat seat, Note note) {
                        seat.take(note, true);
                    }
                })
                .onTurn(Move.class, new MessageHandler<Seat, Move>() {
                    @Override
                    public void on(Seat seat, Move move) {
                        seat.getGame().noteInput(seat, -1);
                        seat.getGame().play(move);
                    }

                    @Override
                    public void onRefused(Seat seat, Move move) {
                        seat.getGame().noteInput(seat, -1);
                        seat.getGame().movesRefused += seat.getGame().getTurns().isTurnOf(seat) ? 1 : 0;
                    }
                });
    }

    static boolean isRefused(int note) {
        return note % 5 == 3;
    }

    static boolean isDeferred(int note) {
        return note % 11 == 7;
    }

    boolean admits(Seat applicant) {
        maybeThrow();
        stir("applicant " + applicant.getUserId());
        return !applicant.getGameParameters().containsKey(UNWELCOME);
    }

    void onJoined(Seat newcomer) {
        maybeThrow();
        newcomer.setScore(newcomer.getScore() + newcomer.nextInt(1_000));
    }

    byte[] save() {
        ByteBuffer fields = ByteBuffer.allocate(96)
                .putInt(answers)
                .putInt(lastTick)
                .putLong(turn)
                .putInt(tickBeforeTurn);
        getPlayers().forEach(seat -> fields.putInt(seat.notesWritten).putInt(seat.notesTaken));
        return fields.array();
    }

    void restore(byte[] saved) {
        ByteBuffer fields = ByteBuffer.wrap(saved);
        answers = fields.getInt();
        lastTick = fields.getInt();
        turn = fields.getLong();
        tickBeforeTurn = fields.getInt();
        for (Seat seat : getPlayers()) {
            seat.notesWritten = fields.getInt();
            seat.notesTaken = fields.getInt();
        }
        scene.restores++;
    }

    Seat seatOf(long userId) {
        return getPlayers().get((int) userId - 1);
    }

    /** Null if the ticket never got a seat. */
    Seat seatOf(Ticket ticket) {
        return everyone.stream()
                .filter(seat -> seat.getUserId() == ticket.getUserId()
                        && seat.getGameParameters().equals(ticket.getParameters()))
                .findAny()
                .orElse(null);
    }

    @Override
    protected void start() {
        if (scene.servers.stream()
                .anyMatch(server -> server.cannotRebuild
                        && server.process == scene.time.running
                        && server.core.matches.find(getMatchId()) == null)) {
            scene.note(Fault.Match.FAILED_REBUILD, "of " + getMatchId());
            throw new Planned();
        }
        scene.games.put(getMatchId(), this);
        Map<String, String> parameters = getGameParameters();
        buggy = parameters.containsKey(BUGGY);
        answersNotes = parameters.containsKey(ANSWERS);
        hasMoves = parameters.containsKey(MOVES);
        history = parameters.containsKey(REWINDS) ? new History(this, 1) : null;
        padding = new byte[Integer.parseInt(parameters.getOrDefault(STATE_BYTES, "0"))];
        maybeThrow();
        after(Integer.parseInt(parameters.getOrDefault(TICKS, "1000000")), this::setCompleted);
        getTurns().start(4);
        every(
                17,
                () -> askHost(
                        tell("? " + getTickCounter() + " " + getPlayers().get(0).getScore()),
                        answer -> stir(answer + answers++),
                        this::stir));
    }

    @Override
    protected void process() {
        scene.time.step(SimProcess.Step.GAME);
        require(!isGamePaused(), "the game was processed in a pause");
        maybeThrow();
        if (getRandom().nextInt(8) == 0) {
            stir(getWorld().getMatchCount() + " " + getTurns().getCurrent().getRoundTrip());
        }
    }

    @Override
    protected void broadcast() {
        scene.ticksOf(getMatchId()).note(getTickCounter(), scene.time);
        noteContest();
        maybeThrow();
        if (hasMoves) {
            showTurn();
        }
        for (Seat seat : getPlayers()) {
            require(!seat.hasLeft() || !seat.isConnected(), "a leaver is connected");
            if (isGamePaused() && seat.getConnectionStatus() != ConnectionStatus.NORMAL) {
                seat.waitedForInTicks.add(getTickCounter());
            }
            if (getTickCounter() % 3 == 0) {
                seat.write(out.end(Note.createNote(out, Note.OPCODE, seat.notesWritten++, 0)));
            } else if (getTickCounter() % 6 == 1 && !seat.hasLeft()) {
                seat.write(out.end(Add.createAdd(out, Add.OPCODE, seat.notesTaken)));
            }
        }
        if (history != null) {
            history.set(0, getPlayers().get(0).getScore());
        }
        tell(new Moment(
                getTickCounter(), getGameTickCounter(), getPlayers().get(0).getScore()));
        if (padding.length > 0) {
            if (scrambles) {
                new Random(getTickCounter()).nextBytes(padding);
            }
            // A little of it changes and its length does too, as a world's would.
            padding[getTickCounter() % padding.length] = (byte) getTickCounter();
            out.createByteVector(padding, 0, padding.length - getTickCounter() / 4 % 5 * 24);
            padding[getTickCounter() % padding.length] = 0;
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
        return tell(message);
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
        if (answersNotes) {
            Scorecard.of(this).set("answers", answers);
            Scorecard.of(this).setWinners(List.of(getTurns().getCurrent()));
        }
    }

    private void noteInput(Seat sender, int number) {
        if (scene.time.running == null) {
            Input last = inputsOfTick.isEmpty() ? null : inputsOfTick.get(inputsOfTick.size() - 1);
            if (last != null && last.seat() == sender) {
                require(number < 0 || number > last.number(), "input changed its order in tick " + getTickCounter());
            } else {
                require(
                        inputsOfTick.stream().noneMatch(input -> input.seat() == sender),
                        "another's input came between one player's in tick " + getTickCounter());
            }
            inputsOfTick.add(new Input(sender, number));
        }
    }

    private void noteContest() {
        if (inputsOfTick.size() > 1) {
            List<Input> bySeat = getPlayers().stream()
                    .flatMap(seat -> inputsOfTick.stream()
                            .filter(input -> input.seat() == seat && input.number() >= 0)
                            .limit(1))
                    .toList();
            if (bySeat.size() > 1) {
                Input lower = bySeat.get(0);
                Input higher = bySeat.get(bySeat.size() - 1);
                contests.add(new Contest(
                        getTickCounter(), lower, higher, inputsOfTick.indexOf(lower) < inputsOfTick.indexOf(higher)));
            }
        }
        inputsOfTick.clear();
    }

    private void showTurn() {
        long now = (long) (getGameTickCounter() + getTurns().getTicksLeft()) << 8
                | getTurns().getCurrent().getUserId();
        tickBeforeTurn = now == turn ? tickBeforeTurn : lastTick;
        turn = now;
        lastTick = getTickCounter();
        writeToAll(out.end(Move.createMove(out, Move.OPCODE, lastTick)));
    }

    /** A client that has had only the first messages of the turn's tick still names the tick before. */
    private void play(Move move) {
        require(move.tick() >= tickBeforeTurn, "a move made at " + move.tick() + " was played at " + getTickCounter());
        movesPlayed++;
        stir("move");
        getTurns().next();
    }

    private void require(boolean holds, String otherwise) {
        if (!holds) {
            wrongs.add(otherwise);
        }
    }

    private <T> T tell(T what) {
        if (scene.time.running == null) {
            told.add(what);
        }
        return what;
    }

    /** Makes the scores depend on this text, so that a replay that saw another would differ. */
    private void stir(String text) {
        maybeThrow();
        Seat seat = getTurns().getCurrent();
        seat.setScore(seat.getScore() + (seat.hasLeft() ? 0 : text.hashCode()));
    }

    private void maybeThrow() {
        if (buggy && getRandom().nextInt(isForfeited() ? 2 : 300) == 0) {
            throw new Planned();
        }
    }
}
