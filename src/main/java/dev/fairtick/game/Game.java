package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.protocol.QuitCode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The rules and state of one match. Extend it and override the hooks that the game needs.
 *
 * <p>A tick runs the handlers of its input in a fair order, then due timers, each player's {@link Player#process},
 * {@link #process} and {@link #broadcast}. An exception from code that runs on one player's behalf puts that player
 * out. Any other voids this match, unless it is decided already.
 *
 * <p>The methods work from {@link #start} on, not in a constructor. Those that change or send something work only
 * inside this match's hooks. For a recording to replay, a game must depend on nothing else: not on the wall clock,
 * other random numbers, static state or the order of a {@code HashMap} keyed by objects.
 *
 * @param <P> the game's player class
 */
public abstract class Game<P extends Player<?>> {
    private @Nullable RunningGame<?, P> running;

    /** Creates a game that belongs to no match yet. */
    protected Game() {}

    /** Runs once, at the beginning of tick 0, before each player's {@link Player#start}. */
    protected void start() {}

    /** Runs every tick after the players' {@link Player#process}, unless the game is paused. */
    protected void process() {}

    /** Runs last in every tick, also in a pause and the final one: the place to write state. */
    protected void broadcast() {}

    /**
     * Runs once after the final broadcast, unless a throw has voided the match. Scores set here count, and writes are
     * sent.
     */
    protected void onGameOver() {}

    /** Runs when a player is out and the match goes on: see {@link GameType.Builder#endOnLeave}. */
    protected void onPlayerLeft(P player) {}

    /**
     * Runs when a spectator needs the whole state. To send it to that one alone, use {@link
     * GameType.Builder#onSpectator}.
     */
    protected void onSpectatorJoined() {}

    /** Runs when a turn's time is up. Unless this hook ends the turn itself, the next one then begins. */
    protected void onTurnTimeout(P player) {}

    /** Runs before a tick's input with a message from {@code SyncServer.sendToMatch}, and returns the reply. */
    protected String onHostMessage(String message) {
        return "";
    }

    /** Ends the match with this tick. Input, timers and process hooks that have not run yet are skipped. */
    public final void setCompleted() {
        port().requireHook("setCompleted");
        port().completed = true;
    }

    /**
     * The players by seat, with those who {@linkplain Player#hasLeft have left}. The list never changes, but in an open
     * match each join makes a new one, with the newcomer at the end or in a leaver's place.
     */
    public final List<P> getPlayers() {
        return running().players;
    }

    /**
     * The opponent in a match of two.
     *
     * @throws IllegalStateException if the match has another number of players
     */
    public final P getOtherPlayer(P player) {
        List<P> players = getPlayers();
        if (players.size() != 2) {
            throw new IllegalStateException("This match has " + players.size() + " players, not 2: use getPlayers");
        }
        return players.get(players.get(0) == player ? 1 : 0);
    }

    /** The id from the tickets. */
    public final String getMatchId() {
        return port().matchId;
    }

    /**
     * The parameters on which the tickets of all who began the match agree, sorted by name. Asking it for one on which they
     * disagree throws {@link IllegalStateException}.
     */
    public final Map<String, String> getGameParameters() {
        return running().parameters;
    }

    /** The hosting server. */
    public final World getWorld() {
        port().requireHook("getWorld");
        return new World(port().output.world());
    }

    /** The game's own stream of checkable draws, apart from the players' streams. */
    public final FairRandom getFairRandom() {
        return running().fairRandom;
    }

    /**
     * For draws that decide nothing, and for code that wants a {@link Random}. It leaves the fair streams alone. After
     * {@link Random#setSeed} it draws as any {@code Random} with that seed, which anyone can predict. */
    public final Random getRandom() {
        return running().cosmeticRandom;
    }

    /** Whose turn it is, once {@link Turns#start} is called. */
    public final Turns<P> getTurns() {
        return running().turns;
    }

    /**
     * Whether a player is paused or away, in a game type that waits for them. It is false in the handler of a message
     * that was sent before its sender could know of the pause, and in the timers and process hooks of that tick.
     */
    public final boolean isGamePaused() {
        return port().seemsPaused;
    }

    /** Whether any player has forfeited, or been put out in a game type that counts that as a forfeit. */
    public final boolean isForfeited() {
        for (int i = 0; i < port().seats.size(); i++) {
            short quit = port().seats.get(i).quitCode();
            if (quit != QuitCode.NONE && port().settings.countsAsForfeit(quit)) {
                return true;
            }
        }
        return false;
    }

    /** The number of this tick, from 0. It follows the clock, so it jumps over ticks that a stall skipped. */
    public final int getTickCounter() {
        return port().tick;
    }

    /** The number of earlier ticks in which the game went on. It never jumps, so time the game by it. */
    public final int getGameTickCounter() {
        return port().gameTick;
    }

    /** The number of earlier ticks in which it stood still. */
    public final int getPauseTickCounter() {
        return port().pauseTick;
    }

    /** The game type's version. */
    public final String getVersion() {
        return port().version;
    }

    /** The game type's version number. */
    public final int getVersionNumber() {
        return port().versionNumber;
    }

    /** The number of ticks that last this long, rounded up. */
    public final int toTicks(Duration duration) {
        long tickNs = port().settings.tickNs();
        return Math.toIntExact((duration.toNanos() + tickNs - 1) / tickNs);
    }

    /** Runs the action once, this many game ticks (at least 1) from now. */
    public final Timer after(int ticks, Runnable action) {
        return running().timers.add(ticks, false, action);
    }

    /** Runs the action each time this many game ticks (at least 1) have passed. */
    public final Timer every(int ticks, Runnable action) {
        return running().timers.add(ticks, true, action);
    }

    /** Sends one message, encoded once, to every player and spectator. */
    public final void writeToAll(MessageBuilder message) {
        MessageWriter writer = running().writer;
        writer.toAll(writer.draftOf(message));
    }

    /**
     * Sends one message, encoded once, to the players of a team.
     *
     * @throws IllegalStateException if all players are on team 0, as on a roster with no teams
     */
    public final void writeToTeam(int team, MessageBuilder message) {
        MessageWriter writer = running().writer;
        writer.toTeam(team, writer.draftOf(message));
    }

    /** Sends one message, encoded once, to every spectator. */
    public final void writeToSpectators(MessageBuilder message) {
        MessageWriter writer = running().writer;
        writer.to(MatchPort.SPECTATORS, writer.draftOf(message));
    }

    /**
     * Asks the server's {@code HostService} without waiting. One of the two callbacks runs in a later tick, before
     * its input, unless the match is over by then. Each player, and the game itself, can have 64 questions
     * open at once, and more fail.
     *
     * @param onAnswer gets the host's answer
     * @param onFailure gets the reason why the host failed or took too long
     */
    public final void askHost(String question, Consumer<String> onAnswer, Consumer<String> onFailure) {
        running().ask(question, onAnswer, onFailure);
    }

    final void join(RunningGame<?, P> match) {
        if (running != null) {
            throw new IllegalStateException("This Game belongs to another match: the supplier must create a new one");
        }
        running = match;
    }

    final MatchPort port() {
        return running().port;
    }

    RunningGame<?, P> running() {
        if (running == null) {
            throw new IllegalStateException("The match has not begun: move this call from the constructor to start()");
        }
        return running;
    }
}
