package dev.fairtick.internal.spi;

import java.nio.ByteBuffer;

/** The engine's handle on one running game. Each call runs the studio's code and may throw anything. */
public interface GameDriver {
    Object game();

    void start();

    /** Returns whether the handler took the message, which starts at index 0 of the buffer. */
    boolean input(int seat, int route, ByteBuffer message);

    void reconnect(int seat);

    void playerLeft(int seat);

    void spectatorJoined();

    String hostMessage(String text);

    void answer(int question, boolean succeeded, String text);

    /** Timers, the turn clock, each player's process in the given order of seats, then the game's. */
    void update(int[] seatOrder);

    void broadcast();

    void gameOver();

    /** Whether the game has a snapshot hook, and nothing pending that a snapshot cannot hold. */
    boolean canSnapshot();

    /** Between ticks. It restores only a game that has played tick 0 and no other. */
    void transfer(StateTransfer state);
}
