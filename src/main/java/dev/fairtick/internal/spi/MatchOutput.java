package dev.fairtick.internal.spi;

/** Where a game's output goes: to clients and the host in a live match, and nowhere in a replay. */
public interface MatchOutput {
    /** The recipient is a seat, or one of those that {@code MatchPort} names. */
    void deliver(int recipient, int opcode, byte[] message, int from, int length);

    /** As {@code MatchPort.reply}. */
    void reply(int seat, long request, short refusal, String text, byte[] message, int from, int length);

    /** An applicant has got this seat. No hook has been able to write to them yet. */
    default void onSeated(int seat) {}

    void ask(int question, int asker, String text);

    WorldState world();

    /** The text is one of {@link Mistakes}. It changes nothing in the match. */
    default void noteMistake(String text) {}

    /** The game has thrown, at the cost of one user at most. */
    default void noteThrow(String detail, Throwable thrown) {}

    default void onTurnBegun(int seat) {}

    default void onTurnTimedOut(int seat) {}
}
