package dev.fairtick.internal.spi;

import java.util.List;

/** What a game can see of its match and ask of it. */
public interface MatchPort {
    /** The recipient of a write that goes to every spectator. Other recipients are seats. */
    int SPECTATORS = -1;

    String matchId();

    Settings settings();

    List<? extends SeatPort> seats();

    RandomStream newStream(char label);

    int tick();

    int gameTick();

    int pauseTick();

    boolean isPaused();

    /** Whether the game has called {@link #complete}. */
    boolean isCompleted();

    WorldState world();

    /** Throws unless one of this match's hooks is running on the calling thread. */
    void requireHook(String call);

    void complete();

    void write(int recipient, int opcode, byte[] message, int from, int length);

    void ask(int question, String text);
}
