package dev.fairtick.game;

import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.util.Check;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whose turn it is. The turn clock counts game ticks, so it stops during pauses. Players who have left are skipped,
 * and a newcomer to an open match takes their place in the order, or else the last.
 *
 * @param <P> the game's player class
 */
public final class Turns<P extends Player<?>> {
    private final Game<P> game;
    private List<P> order = List.of();
    private int index;
    private int limitTicks;
    private long deadlineGameTick;
    private long turnsBegun;
    private boolean running;

    Turns(Game<P> game) {
        this.game = game;
    }

    /**
     * Draws an order from the game's fair random and begins the first turn.
     *
     * @param ticksPerTurn game ticks until {@link Game#onTurnTimeout}, or 0 for no clock
     */
    public void start(int ticksPerTurn) {
        game.port().requireHook("Turns.start");
        limitTicks = Check.range("ticksPerTurn", ticksPerTurn, 0, Integer.MAX_VALUE);
        List<P> players = new ArrayList<>(game.getPlayers());
        game.getFairRandom().shuffle(players);
        order = List.copyOf(players);
        index = -1;
        next();
    }

    /** Begins the turn of the next player in the order. */
    public void next() {
        requireStarted("Turns.next");
        for (int tries = 0; tries < order.size(); tries++) {
            index = (index + 1) % order.size();
            if (!order.get(index).hasLeft()) {
                break;
            }
        }
        running = true;
        turnsBegun++;
        game.port().output.onTurnBegun(order.get(index).seatIndex);
        deadlineGameTick = (long) game.getGameTickCounter() + limitTicks;
    }

    /** Begins a turn of this player, who may be the current one, or if they have left, of the next in the order. */
    public void giveTo(P player) {
        requireStarted("Turns.giveTo");
        if (!order.contains(player) && player.hasLeft() && game.port().settings.isOpen()) {
            next();
            return;
        } else if (!order.contains(player)
                || (player.hasLeft() && game.port().settings.revision() == 0)) {
            throw new IllegalArgumentException("User " + player.getUserId() + " is not playing in this match");
        }
        index = order.indexOf(player) - 1;
        next();
    }

    /** Makes it nobody's turn, and stops the clock, until {@link #next} or {@link #giveTo}. */
    public void stop() {
        requireStarted("Turns.stop");
        running = false;
    }

    /** Whether it is this player's turn. */
    public boolean isTurnOf(P player) {
        return running && order.get(index) == player;
    }

    /**
     * The player whose turn it is, or whose turn was stopped.
     *
     * @throws IllegalStateException before {@link #start}
     */
    public P getCurrent() {
        if (order.isEmpty()) {
            throw new IllegalStateException("There is no turn yet: call getTurns().start first");
        }
        return order.get(index);
    }

    /** The order that {@link #start} drew; empty before it. */
    public List<P> getOrder() {
        return order;
    }

    /** Game ticks left of this turn; 0 where no clock runs. */
    public int getTicksLeft() {
        return hasClock() ? (int) Math.max(0, deadlineGameTick - game.getGameTickCounter()) : 0;
    }

    void transfer(StateTransfer state) {
        List<P> players = game.getPlayers();
        int[] seats = new int[state.pass(order.size())];
        // By identity, since a studio's players may have an equals of their own.
        for (int seat = 0; seat < players.size() && !state.isRestoring(); seat++) {
            for (int place = 0; place < seats.length; place++) {
                seats[place] = order.get(place) == players.get(seat) ? seat : seats[place];
            }
        }
        state.passAll(seats);
        order = Arrays.stream(seats).mapToObj(players::get).toList();
        index = state.pass(index);
        limitTicks = state.pass(limitTicks);
        deadlineGameTick = state.pass(deadlineGameTick);
        running = state.pass(running);
    }

    boolean hasClock() {
        return running && limitTicks > 0;
    }

    void checkClock(Quota quota) {
        if (hasClock() && getTicksLeft() == 0) {
            long turn = turnsBegun;
            P late = getCurrent();
            game.port().output.onTurnTimedOut(late.seatIndex);
            quota.run(quota.accountOf(late.seatIndex), "onTurnTimeout", game::onTurnTimeout, late);
            if (running && turn == turnsBegun) {
                next();
            }
        }
    }

    void onJoined(@Nullable P leaver, P newcomer) {
        if (!order.isEmpty()) {
            Stream<P> all = leaver == null ? Stream.concat(order.stream(), Stream.of(newcomer)) : order.stream();
            order = all.map(player -> player == leaver ? newcomer : player).toList();
        }
    }

    void skipIfCurrent(P leaver) {
        if (isTurnOf(leaver)) {
            next();
        }
    }

    private void requireStarted(String call) {
        game.port().requireHook(call);
        if (order.isEmpty()) {
            throw new IllegalStateException(call + " needs an order: call getTurns().start first");
        }
    }
}
