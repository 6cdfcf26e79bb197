package dev.fairtick.game;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Mistakes;
import dev.fairtick.internal.spi.Seat;
import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One player of a match. Use it as it is, or extend it with the player's state. The same object survives reconnects, but a
 * user who leaves an open match and comes back gets a new one.
 *
 * <p>The methods work from the game's {@link Game#start} on, not in a constructor. Those that change or send
 * something work only inside this match's hooks.
 *
 * @param <G> the game's class
 */
public class Player<G extends Game<?>> {
    private @Nullable RunningGame<? extends G, ?> running;
    private @Nullable FairRandom fairRandom;
    private @Nullable Seat seat;
    int seatIndex;

    /** Each player has an instance of a handler class, so a timer that it sets still sees the right {@code player}. */
    private @Nullable IdentityHashMap<HandlerClass, Object> handlers;

    /** Creates a player who belongs to no match yet. */
    public Player() {}

    /** Runs once: in tick 0, after the game's {@link Game#start}, or when the player joins an open match later. */
    protected void start() {}

    /** Runs every tick after the handlers, unless the game is paused. The players' order is drawn each tick. */
    protected void process() {}

    /** Runs when the player is back and has missed messages: resend the state. A seamless resume needs no call. */
    protected void reconnect() {}

    /** The match's game. */
    public final G getGame() {
        return running().game;
    }

    /** The id from the tickets. */
    public final String getMatchId() {
        return running().port.matchId;
    }

    /** The id that the ticket proved. */
    public final long getUserId() {
        return seat().userId();
    }

    /** The team from the roster. */
    public final int getTeam() {
        return seat().team();
    }

    /** The parameters of the ticket with which this player first joined, sorted by name. */
    public final Map<String, String> getGameParameters() {
        return seat().parameters;
    }

    /** The score, which starts at 0. */
    public final int getScore() {
        return seat().score();
    }

    /**
     * Sets the score that the result will carry. A leaver's is final once {@link Game#onPlayerLeft} has
     * returned: a server then logs an attempt to change it, and the test kit throws.
     */
    public final void setScore(int score) {
        Seat own = seatInHook("setScore");
        own.score(score);
        if (own.score() != score) {
            running().port.output.noteMistake(Mistakes.LEAVERS_SCORE);
        }
    }

    /** This player's stream of draws. It gives the same sequence as every other player's. */
    public final FairRandom getFairRandom() {
        if (fairRandom == null) {
            fairRandom = running().streamOf(getUserId());
        }
        return fairRandom;
    }

    /** Short for {@code getFairRandom().nextInt(bound)}. */
    public final int nextInt(int bound) {
        return getFairRandom().nextInt(bound);
    }

    /** The state of the connection. */
    public final ConnectionStatus getConnectionStatus() {
        if (!isConnected()) {
            return ConnectionStatus.DISCONNECTED;
        }
        return seat().isSilent() ? ConnectionStatus.WARNING : ConnectionStatus.NORMAL;
    }

    /** Whether the player has a connection, even a silent one. A leaver has none. */
    public final boolean isConnected() {
        return seat().isConnected();
    }

    /** Whether the player's app, or {@link #pauseGame}, has paused this player. */
    public final boolean isPaused() {
        return seat().isPaused();
    }

    /** Whether the player has forfeited or been put out, and no bot plays on for them. */
    public final boolean hasLeft() {
        return seat().isVacant();
    }

    /** Whether a bot is playing this seat now, be it for a user who is away. */
    public final boolean isBotPlaying() {
        return seat().isBotPlaying();
    }

    /** The player's place in {@link Game#getPlayers}, which their client knows too. */
    public final int getSeat() {
        running();
        return seatIndex;
    }

    /** The latest round trip that the server measured. Empty if it could not. */
    public final Optional<Duration> getRoundTrip() {
        int millis = seat().roundTripMs();
        return millis < 0 ? Optional.empty() : Optional.of(Duration.ofMillis(millis));
    }

    /**
     * Sends a message with this tick's write. The builder is free for the next message at once.
     *
     * @throws IllegalArgumentException if the message is damaged, has no opcode or not its own, or is too large
     *     although no player has sent anything
     */
    public final void write(MessageBuilder message) {
        requireSeatedIn(running().port, "write");
        if (hasSeat()) {
            MessageWriter writer = running().writer;
            writer.to(seatIndex, writer.draftOf(message));
        }
    }

    /**
     * Forwards the message that is being handled to every other player and every spectator, less any field that the
     * server's schema does not know.
     *
     * @return true, unless the message was made so that it cannot be forwarded safely. Its sender is then put out.
     */
    public final boolean passthrough(Table message) {
        return running().passthrough(seatIndex, message);
    }

    /** Puts the player out, as if they had given up. No bot takes over. */
    public final void forfeit() {
        seatInHook("forfeit").vacate();
    }

    /** Pauses on this player's allowance, as if their app had. */
    public final void pauseGame() {
        seatInHook("pauseGame").pause();
    }

    /** Ends this player's pause. */
    public final void resumeGame() {
        seatInHook("resumeGame").resume();
    }

    final void join(RunningGame<? extends G, ?> match, int index, Seat port) {
        if (running != null) {
            throw new IllegalStateException("This Player has another seat: the supplier must create a new one");
        }
        running = match;
        seat = port;
        seatIndex = index;
    }

    Object instanceOf(HandlerClass handler) {
        if (handlers == null) {
            handlers = new IdentityHashMap<>(2);
        }
        Object instance = handlers.get(handler);
        if (instance == null) {
            instance = handler.newInstance(this);
            handlers.put(handler, instance);
        }
        return instance;
    }

    /** False once the seat has gone to another, whom nothing that is meant for this player may reach. */
    boolean hasSeat() {
        List<Seat> seats = running().port.seats;
        return seatIndex < seats.size() && seats.get(seatIndex) == seat;
    }

    void requireSeatedIn(MatchPort match, String call) {
        if (running().port != match || !(hasSeat() || hasLeft())) {
            throw new IllegalStateException(
                    call
                            + " needs a player who has had a seat in this match. The first hook of open(...) only decides: act in the second");
        }
    }

    Seat seat() {
        running();
        return Objects.requireNonNull(seat);
    }

    private Seat seatInHook(String call) {
        running().port.requireHook(call);
        requireSeatedIn(running().port, call);
        return seat();
    }

    RunningGame<? extends G, ?> running() {
        if (running == null) {
            throw new IllegalStateException("The match has not begun: move this call from the constructor to start()");
        }
        return running;
    }
}
