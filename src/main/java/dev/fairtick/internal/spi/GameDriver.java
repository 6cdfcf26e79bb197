package dev.fairtick.internal.spi;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.function.ObjIntConsumer;

/** The engine's handle on one running game. Each call runs the studio's code and may throw anything. */
public interface GameDriver {
    Object game();

    void start();

    /**
     * Returns whether the handler took the message, which starts at index 0 of the buffer.
     *
     * @param request its id, or 0
     * @param refusal the RefusalCode of one that has come too late for its turn or its step, and otherwise NONE
     */
    boolean input(int seat, long sender, int route, ByteBuffer message, long request, short refusal);

    /** Between live ticks: shows each bot its view, and passes on what it sends, with its seat. It changes no match. */
    void playBots(ObjIntConsumer<byte[]> inputs);

    /** Asks the game whether the applicant may take this seat. */
    boolean admits(int seat, Seat applicant);

    /** The applicant whom the game has just admitted is in the seat. */
    void joined(int seat);

    /** Whether so much is pending that more players could push the match past its limits. */
    boolean isCrowded();

    /** The user whose input has caused the hook that is running, or 0. */
    long cause();

    void reconnect(int seat);

    void playerLeft(int seat);

    void spectatorJoined();

    void greetSpectator(long userId);

    String hostMessage(String text);

    void answer(int question, boolean succeeded, String text);

    /** False if no player has a process hook, or ever will. Their order then need not be drawn. */
    boolean processesPlayers();

    /** Whether it has a view, or a process or broadcast hook. */
    boolean runsInEveryTick();

    /** How many game ticks pass before a timer or the turn clock is due. */
    long ticksUntilTimer();

    /** Timers, the turn clock, each player's process in the given order of seats, then the game's. */
    void update(int[] seatOrder);

    void broadcast();

    void gameOver();

    /** Whether the game has a snapshot hook, and nothing pending that a snapshot cannot hold. */
    boolean canSnapshot();

    /**
     * A hash of each field of the game and its players, by name. A player's names end as {@code whose} says for their
     * user id. It throws {@link SnapshotGap} for one that is out of reach.
     */
    Map<String, Long> fingerprints(LongFunction<String> whose);

    /** Between ticks. It restores only a game that has played tick 0 and no other. */
    void transfer(StateTransfer state);
}
