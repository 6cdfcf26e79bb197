package dev.fairtick.internal.referee;

import dev.fairtick.internal.spi.WorldState;

/** Where a game's output goes: to clients and the host in a live match, and nowhere in a replay. */
public interface MatchOutput {
    /** The recipient is a seat, or {@code MatchPort.SPECTATORS}. */
    void deliver(int recipient, int opcode, byte[] message, int from, int length);

    void ask(int question, int asker, String text);

    WorldState world();

    default void noteMistake(String text) {}
}
