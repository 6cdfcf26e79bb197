package dev.fairtick.internal.referee;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.control.RefusalCode;
import dev.fairtick.internal.spi.Failure;
import dev.fairtick.internal.spi.GameDriver;
import dev.fairtick.internal.spi.MatchBuffers;
import dev.fairtick.internal.spi.MatchOutput;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Scoresheet;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.Sides;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.protocol.QuitCode;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Plays a match from its ordered events and decides how it ends: the same events always give the same match.
 *
 * <p>A tick is {@link #beginTick}, any number of {@link #apply}, {@link #update}, then {@link #endTick}. All of the
 * studio's code runs inside those four, and whatever it throws costs this match alone.
 */
public final class Referee {
    private static final int NOBODY = -1;
    private static final int MOST_FIGURES = 20_000;

    private final MatchPort state;
    private final Seats seating;
    private final MatchSetup setup;
    private final Settings settings;
    private final Rules rules;
    private final MatchBuffers buffers;
    private final RandomStream updateOrder;
    private int[] seatOrder;

    /** The id that the last event gave to the next input, or 0. */
    private long request;

    private @Nullable GameDriver driver;
    /** A bit for each seat whose leaving has been judged. */
    private long leavers;

    /** And for each that the game has been told of, which it is not while a bot plays on. */
    private long vacancies;

    private @Nullable Outcome outcome;
    private @Nullable Outcome abortAtEndOfTick;
    private String abortReason = "";

    /** The game threw in a way after which none of its code may run. */
    private boolean broken;

    private @Nullable String reply;
    private int ticks;

    public Referee(MatchSetup setup, Rules rules, MatchOutput output, MatchBuffers buffers, boolean withChecksum) {
        this.setup = setup;
        this.settings = setup.settings();
        this.rules = rules;
        this.buffers = buffers;
        state = new MatchPort(
                setup.matchId(),
                setup.version(),
                setup.versionNumber(),
                settings,
                setup.seed(),
                output,
                buffers,
                withChecksum);
        seating = new Seats(setup, state);
        updateOrder = state.newStream(RandomStream.UPDATE_ORDER);
        seatOrder = IntStream.range(0, state.seats.size()).toArray();
    }

    public void beginTick(int tick) {
        state.previousTick = state.tick;
        state.tick = tick;
        state.progressed = false;
        state.isQuiet = true;
        state.hookThread = Thread.currentThread();
        if (ticks == 0) {
            try {
                driver = rules.newGame().apply(state);
                driver.start();
                noteLeavers();
            } catch (Throwable thrown) {
                fail("a constructor or start", NOBODY, thrown);
            }
        }
        ticks = tick + 1;
    }

    /** An input must have been verified. */
    public Ruling apply(Event event, int seat, byte[] data, int from, int length) {
        reply = null;
        long awaitsReply = request;
        request = 0;
        if (isTooLate(event, seat)) {
            return Ruling.TOO_LATE;
        }
        try {
            boolean taken = true;
            if (event.isInput()) {
                taken = input(event, seat, awaitsReply, data, from, length);
            } else {
                effectOf(event, seat, data, from, length).run();
            }
            noteLeavers();
            return taken ? Ruling.TAKEN : Ruling.REFUSED;
        } catch (Throwable thrown) {
            fail(describe(event, data, from, length), event.isFromSeat() ? seat : NOBODY, thrown);
            return Ruling.TAKEN;
        }
    }

    public void update() {
        if (broken) {
            return;
        }
        // A pause begins and ends only here, so no order of a tick's input can put one in a handler's way.
        state.paused = settings.is(Setting.PAUSE_ON_ABSENCE) && anyoneAway();
        state.seemsPaused = standsStill();
        try {
            if (driver().processesPlayers()) {
                updateOrder.shuffle(seatOrder, seatOrder.length);
            }
            if (!state.isDecided()) {
                driver().update(seatOrder);
                noteLeavers();
            }
            if (!state.completed && outcome == null) {
                for (int seat = 0; seat < seatOrder.length; seat++) {
                    state.seats.get(seat).passTick();
                }
                if (settings.is(Setting.BOTS)
                        && Sides.areDecided(state.seats, settings, seat -> seat.hasLeft() || seat.isOverdue())) {
                    putOutOverdue();
                }
                noteLeavers();
                state.completed |= ticksUntilOutOfTime() <= 0;
            }
        } catch (Throwable thrown) {
            fail("process", NOBODY, thrown);
        }
        state.seemsPaused = state.paused;
    }

    /** Returns the running checksum. */
    public int endTick() {
        if (!broken) {
            broadcast();
        }
        if (outcome != null && !Outcomes.isVoid(outcome)) {
            putOutOverdue();
        }
        // The winners are often named here, so a throw that left the outcome standing must not skip it.
        boolean stands = outcome != Outcome.GAME_ERROR && !settings.isLenient() && driver != null;
        if (outcome != null && (!broken || stands)) {
            try {
                driver().gameOver();
            } catch (Throwable thrown) {
                fail("onGameOver", NOBODY, thrown);
            }
        }
        state.hookThread = null;
        if (standsStill()) {
            state.pauseTick++;
        } else {
            state.gameTick++;
        }
        return state.checksumAtEndOfTick();
    }

    /** As {@link GameDriver#playBots}. */
    public void playBots(ObjIntConsumer<byte[]> inputs) {
        if (driver != null && !state.paused) {
            driver.playBots(inputs);
        }
    }

    /** Whether the last tick sent, asked, scored and decided nothing. */
    public boolean wasQuiet() {
        return state.isQuiet && outcome == null;
    }

    public boolean runsInEveryTick() {
        return driver != null && driver.runsInEveryTick();
    }

    /** With no events, so many ticks pass before a timer, the turn clock or the match's time limit is due. */
    public long ticksUntilTimer() {
        return Math.min(ticksUntilOutOfTime(), standsStill() ? Long.MAX_VALUE : driver().ticksUntilTimer());
    }

    /** A snapshot cannot hold what a game has thrown. */
    public boolean canSnapshot() {
        return outcome == null && state.failure == null && driver().canSnapshot();
    }

    /** As {@link GameDriver#transfer}. It throws whatever the game's hook throws. */
    public void transfer(StateTransfer snapshot) {
        state.transfer(snapshot, seating::transfer);
        updateOrder.transfer(snapshot);
        seatOrder = Arrays.copyOf(seatOrder, state.seats.size());
        snapshot.passAll(seatOrder);
        leavers = snapshot.pass(leavers);
        vacancies = snapshot.pass(vacancies);
        ticks = snapshot.pass(ticks);
        driver().transfer(snapshot);
    }

    public boolean isOver() {
        return outcome != null;
    }

    /** Whether more players could take the match's result or its timers past their bounds. */
    public boolean isCrowded() {
        return state.scoresheet.size() > MOST_FIGURES || (driver != null && driver.isCrowded());
    }

    /** As {@link GameDriver#cause}. Another thread may ask while the game is stuck. */
    public long cause() {
        return driver == null ? 0 : driver.cause();
    }

    public boolean isPaused() {
        return state.paused;
    }

    public List<Seat> seats() {
        return state.seats;
    }

    public RandomStream newStream(char label) {
        return state.newStream(label);
    }

    /** Blames a player of a match that will not start. */
    public void quitBeforeStart(int seat, QuitReason reason) {
        state.seats.get(seat).quit((short) reason.ordinal());
    }

    /** Ends the match outside any tick, without running the game. */
    public void endWithoutGame(Outcome why, String text) {
        outcome = why;
        abortReason = text;
        state.hookThread = null;
    }

    /** The game's reply, if the last event was a host message that it handled. */
    public @Nullable String reply() {
        return reply;
    }

    public @Nullable Object game() {
        return driver == null ? null : driver.game();
    }

    /** As {@link GameDriver#fingerprints}. */
    public Map<String, Long> fingerprints(LongFunction<String> whose) {
        return driver == null ? Map.of() : driver.fingerprints(whose);
    }

    public Map<String, Long> figuresOf(long userId) {
        return state.scoresheet.figuresOf(userId);
    }

    /** By seat. */
    public List<PlayerResult> standings() {
        return List.copyOf(seating.seated());
    }

    /** Null for a user who is not in the result. */
    public @Nullable Standing standingOf(long userId) {
        return seating.standingOf(userId);
    }

    public Result result(Instant endedAt, @Nullable Path recording) {
        Outcome why = Objects.requireNonNull(outcome);
        // Its recording has none, and must still be confirmed by a game that has since begun to keep one.
        Scoresheet sheet = settings.revision() == 0 ? new Scoresheet() : state.scoresheet;
        Failure failure = state.failure;
        List<Standing> everyone = seating.everyone();
        List<Long> winners = Outcomes.isVoid(why) ? List.of() : withoutLeavers(sheet.winners(), everyone);
        return new Result(
                setup.matchId(),
                setup.gameType(),
                why,
                // The host's reason is no part of a match that ended by itself in the same tick.
                why == Outcome.HOST_ABORTED || (why == Outcome.SERVER_SHUTDOWN && !abortReason.isEmpty())
                        ? abortReason
                        : failure == null ? "" : failure.detail(),
                failure == null ? null : failure.thrown(),
                failure == null ? 0 : failure.sender(),
                Outcomes.add(
                        everyone.stream()
                                .map(player -> player.with(sheet.figuresOf(player.userId())))
                                .toList(),
                        why,
                        winners,
                        settings),
                winners,
                sheet.figuresOf(Scoresheet.THE_MATCH),
                ticks,
                endedAt,
                setup.seed(),
                recording);
    }

    private List<Long> withoutLeavers(List<Long> named, List<Standing> everyone) {
        Set<Long> stayed = everyone.stream()
                .filter(player -> player.quit() == QuitReason.NONE || settings.isLenient())
                .map(Standing::userId)
                .collect(Collectors.toSet());
        return named.stream().filter(stayed::contains).toList();
    }

    /** A tick in which input counted is a game tick, so that what the input decides does not wait for the resume. */
    private boolean standsStill() {
        return state.paused && (!state.progressed || settings.isLenient());
    }

    private void broadcast() {
        try {
            driver().broadcast();
            noteLeavers();
            if (outcome == null) {
                outcome = state.completed ? Outcome.COMPLETED : abortAtEndOfTick;
            }
        } catch (Throwable thrown) {
            fail("broadcast", NOBODY, thrown);
        }
    }

    private boolean input(Event event, int seat, long requestId, byte[] data, int from, int length) {
        int route = rules.route(Opcodes.read(data, from, length));
        // A value that the schema lacks may be kept by the handler, and make a later hook throw in its stead.
        if (settings.is(Setting.PUT_OUT_ON_THROW)
                && !rules.inbound().get(route).hasOnlyKnownEnumValues(buffers.verifier, data, from, length)) {
            refuse(seat, requestId, RefusalCode.INVALID);
            return false;
        }
        state.seemsPaused = event == Event.INPUT_IN_PAUSE
                || (state.paused && event != Event.INPUT_BEFORE_PAUSE)
                // Or a player could pause, and play beside their bot.
                || (event != Event.BOT_INPUT && state.seats.get(seat).isBotPlaying());
        short refusal = event == Event.INPUT_FOR_PAST_TURN
                ? RefusalCode.OUT_OF_TURN
                : event == Event.STALE_STEP ? RefusalCode.INVALID : RefusalCode.NONE;
        // With bytes of its own, a message stays what it was for as long as the game keeps it.
        ByteBuffer message = settings.isLenient()
                ? buffers.input.load(data, from, length)
                : ByteBuffer.wrap(Arrays.copyOfRange(data, from, from + length)).order(ByteOrder.LITTLE_ENDIAN);
        // Nobody answers for what their bot has done.
        long sender = event == Event.BOT_INPUT
                ? Settings.botOf(seat)
                : state.seats.get(seat).userId();
        try {
            return driver().input(seat, sender, route, message, requestId, refusal);
        } catch (Throwable thrown) {
            if (!state.spares(thrown)) {
                throw thrown;
            }
            state.charge(thrown, describe(event, data, from, length), sender);
            return false;
        } finally {
            state.seemsPaused = state.paused;
        }
    }

    private void refuse(int seat, long requestId, short why) {
        if (requestId != 0) {
            state.reply(seat, requestId, why, "", new byte[0], 0, 0);
        }
    }

    private void admit(int index, Entrant applicant) {
        Seat seat = seating.forApplicant(index, applicant);
        boolean isAdmitted = admits(index, seat) && !state.completed;
        Seat earlier = index < seatOrder.length ? state.seats.get(index) : null;
        boolean displacesBot = earlier != null && !earlier.hasLeft();
        if (isAdmitted && earlier != null && !earlier.isVacant()) {
            earlier.vacate();
            noteLeavers();
        }
        if (isAdmitted && !state.completed) {
            if (index == seatOrder.length) {
                seatOrder = Arrays.copyOf(seatOrder, index + 1);
                seatOrder[index] = index;
            }
            leavers &= ~(1L << index);
            vacancies &= ~(1L << index);
            seating.put(index, seat, displacesBot);
            driver().joined(index);
        }
    }

    private boolean admits(int index, Seat applicant) {
        try {
            return driver().admits(index, applicant);
        } catch (Throwable thrown) {
            if (!state.spares(thrown)) {
                throw thrown;
            }
            state.charge(thrown, "the first hook of open", applicant.userId());
            return false;
        }
    }

    private boolean isTooLate(Event event, int seat) {
        return broken
                || state.completed
                || (event == Event.BOT_INPUT
                        ? !state.seats.get(seat).isBotPlaying()
                        : event.isFromSeat() && state.seats.get(seat).hasLeft())
                // What the others sent for this tick counts, whoever is drawn first.
                || (state.isDecidedByLeaving()
                        && event != Event.FORFEIT
                        && !event.isInput()
                        && (event != Event.REQUEST || settings.isLenient()));
    }

    /** As an expression, it does not compile while an event is missing. */
    private Runnable effectOf(Event event, int index, byte[] data, int from, int length) {
        Seat seat = state.seats.get(event.isFromSeat() ? index : 0);
        return switch (event) {
            case INPUT, INPUT_BEFORE_PAUSE, INPUT_IN_PAUSE, INPUT_FOR_PAST_TURN, BOT_INPUT, STALE_STEP ->
                throw new AssertionError(event);
            case REQUEST -> () -> request = Bytes.getLong(data, from);
            case STRAY_REQUEST -> () -> refuse(index, Bytes.getLong(data, from), RefusalCode.UNHANDLED);
            case APP_PAUSED -> seat::pause;
            case APP_RESUMED -> seat::resume;
            case FORFEIT -> seat::forfeit;
            case SILENT -> () -> seat.fallSilent(length == 0);
            case HEARD -> seat::heard;
            case DISCONNECTED -> seat::disconnect;
            case RESUMED -> () -> seat.reconnect(length == 0);
            case RECONNECTED -> () -> resync(index, length == 0);
            case ROUND_TRIP -> () -> seat.roundTripMs(Bytes.getInt(data, from));
            case LATENCY -> () -> seat.latency(Bytes.getInt(data, from), Bytes.getInt(data, from + Integer.BYTES));
            case EXCUSED -> seat::excuseThisTick;
            case OVER_RECORDING_LIMIT, OVER_MESSAGE_LIMIT -> () -> seat.quit(QuitCode.BAD_INPUT);
            case HUNG -> () -> chargeHang(seat);
            case JOINED, TURNED_AWAY -> () -> admit(index, Entrant.decode(data, from, length));
            case SPECTATOR_JOINED -> driver()::spectatorJoined;
            case SPECTATOR_GREETED -> () -> driver().greetSpectator(Bytes.getLong(data, from));
            case HOST_MESSAGE -> () -> reply = driver().hostMessage(new String(data, from, length, UTF_8));
            case HOST_ANSWER, HOST_FAILURE ->
                () -> driver().answer(
                                Bytes.getInt(data, from),
                                event == Event.HOST_ANSWER,
                                new String(data, from + 4, length - 4, UTF_8));
            case HOST_ABORT -> () -> abort(Outcome.HOST_ABORTED, new String(data, from, length, UTF_8));
            case SHUTDOWN -> () -> abort(Outcome.SERVER_SHUTDOWN, new String(data, from, length, UTF_8));
            case DESERTED -> this::endDeserted;
            // The game asks its output for the world.
            case WORLD -> () -> {};
        };
    }

    private void chargeHang(Seat seat) {
        RuntimeException hang = new IllegalStateException("It hung, or ended the process: see that server's log");
        if (!state.spares(hang)) {
            throw hang;
        }
        state.charge(hang, "a hook that never returned", seat.userId());
    }

    private void resync(int index, boolean counts) {
        state.seats.get(index).reconnect(counts);
        if (!state.seats.get(index).hasLeft()) {
            driver().reconnect(index);
        }
    }

    /** That is how an open match usually ends, and all who have played in it are owed their scores. */
    private void endDeserted() {
        state.completed = settings.isOpen();
        abort(Outcome.SERVER_SHUTDOWN, "All players lost their links together, and none came back");
    }

    /** Input that has already arrived may yet finish the match properly. */
    private void abort(Outcome why, String reason) {
        if (abortAtEndOfTick == null) {
            abortAtEndOfTick = why;
            abortReason = reason;
        }
    }

    private void noteLeavers() {
        for (int index = 0; state.leavers > 0 && index < seatOrder.length; index++) {
            Seat seat = state.seats.get(index);
            if (!seat.hasLeft() || (vacancies & 1L << index) != 0) {
                continue;
            }
            boolean isNews = (leavers & 1L << index) == 0;
            leavers |= 1L << index;
            vacancies |= seat.isVacant() ? 1L << index : 0;
            if (outcome != null) {
                continue;
            }
            // A game that forfeits a cheat and completes in one hook has still seen a forfeit.
            boolean ends = isNews && state.endsWith(Long.bitCount(leavers));
            if (ends && settings.isOpen() && !settings.is(Setting.END_ON_LEAVE)) {
                outcome = Outcome.COMPLETED;
            } else if (ends) {
                outcome = settings.countsAsForfeit(seat.quitCode()) ? Outcome.FORFEITED : Outcome.ABORTED;
            } else if (!broken && seat.isVacant()) {
                seat.isTakingLeave = true;
                driver().playerLeft(index);
                seat.isTakingLeave = false;
                // That hook may have put out a player whom this loop has passed.
                index = -1;
            }
        }
    }

    private void putOutOverdue() {
        state.seats.stream().filter(Seat::isOverdue).forEach(seat -> seat.quit(QuitCode.ALLOWANCE_SPENT));
    }

    /** Pauses do not count, or a leader could sit out the clock. Under lenient rules, too many of them did. */
    private long ticksUntilOutOfTime() {
        long mostMs = settings.get(Setting.MAX_DURATION_MS);
        if (mostMs == 0 || (standsStill() && !settings.isLenient())) {
            return Long.MAX_VALUE;
        }
        return standsStill() ? state.pauseTicksLeft() : settings.ticksIn(mostMs) - 1 - state.gameTick;
    }

    private boolean anyoneAway() {
        for (int seat = 0; seat < seatOrder.length; seat++) {
            if (state.seats.get(seat).isAway()) {
                return true;
            }
        }
        return false;
    }

    private String describe(Event event, byte[] data, int from, int length) {
        return event.isInput()
                ? "the handler of "
                        + rules.inbound()
                                .get(rules.route(Opcodes.read(data, from, length)))
                                .name()
                : "the hook for " + event;
    }

    /** A match that is decided keeps its outcome: a loser must not be able to void it. */
    private void fail(String where, int seat, Throwable thrown) {
        broken = true;
        boolean stands =
                settings.isLenient() ? state.isDecidedByLeaving() && outcome != Outcome.COMPLETED : state.isDecided();
        if (stands) {
            noteLeavers();
        }
        outcome = !stands ? Outcome.GAME_ERROR : outcome != null ? outcome : Outcome.COMPLETED;
        if (!stands || state.failure == null) {
            state.failure = Failure.of(
                    thrown, where, seat == NOBODY ? 0 : state.seats.get(seat).userId(), state.tick);
        }
    }

    private GameDriver driver() {
        return Objects.requireNonNull(driver);
    }
}
