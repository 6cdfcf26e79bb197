package dev.fairtick.internal.spi;

import dev.fairtick.internal.wire.MessageType;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a game can see of its match and ask of it. */
public interface MatchPort {
    /** The recipient of a write that goes to every spectator. Other recipients are seats. */
    int SPECTATORS = -1;

    /** The recipient of a write to the spectator whose hook is running. */
    int NEW_SPECTATOR = -3;

    String matchId();

    String version();

    int versionNumber();

    Settings settings();

    /** In an open match the list grows, and a seat that was left may be replaced. */
    List<? extends SeatPort> seats();

    /** Those on which the tickets of all who began the match agree. */
    Map<String, String> parameters();

    /** To be read. The next two calls change it. */
    Scoresheet scoresheet();

    void setFigure(long userId, String name, long value);

    void setWinners(List<Long> userIds);

    RandomStream newStream(char label);

    int tick();

    /** The tick that ran before this one, which after a stall is not the one before. */
    int previousTick();

    int gameTick();

    int pauseTick();

    /** As the running hook is to see it. */
    boolean isPaused();

    /** Input has counted, so this tick is a game tick even if someone is away. */
    void noteProgress();

    void noteTurnBegun(int seat);

    void noteTurnTimedOut(int seat);

    /** Whether such a throw can cost one user alone, and spare the match. */
    boolean spares(Throwable thrown);

    /** Keeps a throw that {@link #spares} the match for its result, and puts the user out if they are playing. */
    void charge(Throwable thrown, String hook, long userId);

    /** Whether the game has called {@link #complete}, or players' leaving has ended the match. */
    boolean isDecided();

    WorldState world();

    /** Throws unless one of this match's hooks is running on the calling thread. */
    void requireHook(String call);

    void complete();

    /** The text is one of {@link Mistakes}. It changes nothing in the match. */
    void noteMistake(String text);

    void write(int recipient, int opcode, byte[] message, int from, int length);

    /** Answers a request, with a RefusalCode of the protocol. The text and the message may be empty. */
    void reply(int seat, long request, short refusal, String text, byte[] message, int from, int length);

    /** The asker is the seat on whose input the game asks, or -1. */
    void ask(int question, int asker, String text);

    /** A copy of a verified message without what the schema does not know, or null if that cannot be made. */
    byte @Nullable [] withoutUnknownFields(MessageType<?> type, byte[] message, int length);
}
