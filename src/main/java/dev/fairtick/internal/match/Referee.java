package dev.fairtick.internal.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.internal.spi.GameDriver;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.Opcodes;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Plays a match from its ordered events and decides how it ends: the same events always give the same match.
 *
 * <p>A tick is {@link #beginTick}, any number of {@link #apply}, {@link #update}, then {@link #endTick}. All of the
 * studio's code runs inside those four, and whatever it throws ends this match alone.
 */
public final class Referee {
    final Stage stage;

    private final MatchSetup setup;
    private final Settings settings;
    private final Rules rules;
    private final Toolbox tools;
    private final RandomStream updateOrder;
    private final int[] seatOrder;
    private @Nullable GameDriver driver;
    /** A bit for each seat whose leaving has been dealt with. */
    private long leavers;

    private @Nullable Outcome outcome;
    private @Nullable Outcome abortAtEndOfTick;
    private String detail = "";
    private @Nullable Throwable error;
    private @Nullable String reply;
    private int ticks;

    public Referee(MatchSetup setup, Rules rules, Audience audience, Toolbox tools, boolean withChecksum) {
        this.setup = setup;
        this.settings = setup.settings();
        this.rules = rules;
        this.tools = tools;
        stage = new Stage(setup, audience, tools.digest, withChecksum);
        updateOrder = stage.newStream(RandomStream.UPDATE_ORDER);
        seatOrder = IntStream.range(0, stage.seats.size()).toArray();
    }

    public void beginTick(int tick) {
        stage.tick = tick;
        stage.hookThread = Thread.currentThread();
        if (ticks == 0) {
            try {
                driver = rules.newGame().apply(stage);
                driver.start();
                noteLeavers();
            } catch (Throwable thrown) {
                fail("a constructor or start", thrown);
            }
        }
        ticks = tick + 1;
    }

    /** Returns false for an input that the game refused. An input must have been verified. */
    public boolean apply(Event event, int seat, byte[] data, int from, int length) {
        reply = null;
        if (error != null
                || stage.completed
                || (event.isFromSeat() && stage.seats.get(seat).hasLeft())) {
            return true;
        }
        try {
            boolean taken = true;
            if (event == Event.INPUT) {
                int route = rules.route(Opcodes.read(data, from, length));
                taken = driver().input(seat, route, tools.message.load(data, from, length));
            } else if (event.isFromSeat()) {
                presence(event, seat, data, from);
            } else {
                fromHost(event, data, from, length);
            }
            noteLeavers();
            return taken;
        } catch (Throwable thrown) {
            fail(describe(event, seat, data, from, length), thrown);
            return true;
        }
    }

    public void update() {
        if (error != null) {
            return;
        }
        // A pause begins and ends only here, so all of a tick's input meets the same state, whatever its order.
        stage.paused = settings.pauseOnAbsence() && anyoneAway();
        try {
            updateOrder.shuffle(seatOrder, seatOrder.length);
            if (!stage.completed) {
                driver().update(seatOrder);
                noteLeavers();
            }
            if (!stage.completed && outcome == null) {
                for (int seat = 0; seat < seatOrder.length; seat++) {
                    stage.seats.get(seat).passTick();
                }
                noteLeavers();
            }
        } catch (Throwable thrown) {
            fail("process", thrown);
        }
    }

    /** Returns the running checksum. */
    public int endTick() {
        String hook = "broadcast";
        try {
            if (error == null) {
                driver().broadcast();
                noteLeavers();
                if (outcome == null) {
                    outcome = stage.completed ? Outcome.COMPLETED : abortAtEndOfTick;
                }
                if (outcome != null) {
                    hook = "onGameOver";
                    driver().gameOver();
                }
            }
        } catch (Throwable thrown) {
            fail(hook, thrown);
        }
        stage.hookThread = null;
        if (stage.paused) {
            stage.pauseTick++;
        } else {
            stage.gameTick++;
        }
        return stage.checksumAtEndOfTick();
    }

    public boolean isOver() {
        return outcome != null;
    }

    /** Ends the match outside any tick, without running the game. */
    public void endWithoutGame(Outcome why, String text) {
        outcome = why;
        detail = text;
        stage.hookThread = null;
    }

    /** The game's reply, if the last event was a host message that it handled. */
    @Nullable
    String reply() {
        return reply;
    }

    @Nullable
    Object game() {
        return driver == null ? null : driver.game();
    }

    List<PlayerResult> standings() {
        return stage.seats.stream().<PlayerResult>map(Seat::standing).toList();
    }

    public Result result(Instant endedAt, @Nullable Path recording) {
        Outcome why = Objects.requireNonNull(outcome);
        // The host's reason is no part of a match that ended by itself in the same tick.
        String text = why == Outcome.HOST_ABORTED || why == Outcome.GAME_ERROR ? detail : "";
        return new Result(
                setup.matchId(),
                setup.gameType(),
                why,
                text,
                error,
                standings(),
                ticks,
                endedAt,
                setup.seed(),
                recording);
    }

    private void presence(Event event, int index, byte[] data, int from) {
        Seat seat = stage.seats.get(index);
        switch (event) {
            case APP_PAUSED -> seat.pause();
            case APP_RESUMED -> seat.resume();
            case FORFEIT -> seat.forfeit();
            case SILENT -> seat.fallSilent();
            case HEARD -> seat.heard();
            case DISCONNECTED -> seat.disconnect();
            case ROUND_TRIP -> seat.roundTripMs(Bytes.getInt(data, from));
            default -> seat.reconnect();
        }
        if (event == Event.RECONNECTED && !seat.hasLeft()) {
            driver().reconnect(index);
        }
    }

    private void fromHost(Event event, byte[] data, int from, int length) {
        switch (event) {
            case SPECTATOR_JOINED -> driver().spectatorJoined();
            case HOST_MESSAGE -> reply = driver().hostMessage(new String(data, from, length, UTF_8));
            case HOST_ANSWER, HOST_FAILURE ->
                driver().answer(
                                Bytes.getInt(data, from),
                                event == Event.HOST_ANSWER,
                                new String(data, from + 4, length - 4, UTF_8));
            case HOST_ABORT, SHUTDOWN -> {
                // Input that has already arrived may yet finish the match properly.
                if (abortAtEndOfTick == null) {
                    abortAtEndOfTick = event == Event.SHUTDOWN ? Outcome.SERVER_SHUTDOWN : Outcome.HOST_ABORTED;
                    detail = new String(data, from, length, UTF_8);
                }
            }
            default -> {}
        }
    }

    private void noteLeavers() {
        for (int index = 0; index < seatOrder.length; index++) {
            Seat seat = stage.seats.get(index);
            if (!seat.hasLeft() || (leavers & 1L << index) != 0) {
                continue;
            }
            leavers |= 1L << index;
            if (outcome != null) {
                continue;
            }
            // A game that forfeits a cheat and completes in one hook has still seen a forfeit.
            if (settings.endOnLeave() || Long.bitCount(leavers) == seatOrder.length) {
                outcome = settings.countsAsForfeit(seat.quitCode()) ? Outcome.FORFEITED : Outcome.ABORTED;
            } else {
                driver().playerLeft(index);
                // That hook may have put out a player whom this loop has passed.
                index = -1;
            }
        }
    }

    private boolean anyoneAway() {
        for (int seat = 0; seat < seatOrder.length; seat++) {
            if (stage.seats.get(seat).isAway()) {
                return true;
            }
        }
        return false;
    }

    /** Names the sender too: a player who can make a handler throw can void a match that they are losing. */
    private String describe(Event event, int seat, byte[] data, int from, int length) {
        String what = event == Event.INPUT
                ? "the handler of "
                        + rules.inbound()
                                .get(rules.route(Opcodes.read(data, from, length)))
                                .name()
                : "the hook for " + event;
        return event.isFromSeat() ? what + " from user " + stage.seats.get(seat).userId() : what;
    }

    private void fail(String where, Throwable thrown) {
        error = thrown;
        outcome = Outcome.GAME_ERROR;
        detail = thrown.getClass().getName() + " in " + where + " at tick " + stage.tick;
    }

    private GameDriver driver() {
        return Objects.requireNonNull(driver);
    }
}
