package dev.fairtick.internal.spi;

import dev.fairtick.internal.wire.MessageType;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a game can see of its match and ask of it. The referee moves it on, and the game's side only
 * sets {@link #progressed} and {@link #completed}.
 */
public abstract class MatchPort {
    /** The recipient of a write that goes to every spectator. Other recipients are seats. */
    public static final int SPECTATORS = -1;

    /** The recipient of a write to the spectator whose hook is running. */
    public static final int NEW_SPECTATOR = -3;

    public final String matchId;
    public final String version;
    public final int versionNumber;
    public final Settings settings;

    /** What the checksum must cover goes through {@link #write}, {@link #reply} and {@link #ask} instead. */
    public final MatchOutput output;

    /** To be read. {@link #setFigure} and {@link #setWinners} change it. */
    public final Scoresheet scoresheet = new Scoresheet();

    public int tick;
    public int gameTick;
    public int pauseTick;

    /** The tick that ran before this one, which after a stall is not the one before. */
    public int previousTick;

    /** What the running hook is told, which for an input depends on what its sender knew. */
    public boolean seemsPaused;

    /** Whether input has counted, so that this tick is a game tick even if someone is away. */
    public boolean progressed;

    public boolean completed;

    /** The thread on which a hook of this match is running, if one is. */
    public @Nullable Thread hookThread;

    protected MatchPort(String matchId, String version, int versionNumber, Settings settings, MatchOutput output) {
        this.matchId = matchId;
        this.version = version;
        this.versionNumber = versionNumber;
        this.settings = settings;
        this.output = output;
    }

    public final void requireHook(String call) {
        if (hookThread != Thread.currentThread()) {
            throw new IllegalStateException(call + " works only inside a hook or handler of its own match. From"
                    + " elsewhere, use SyncServer.sendToMatch; to wait for outside work, use askHost");
        }
    }

    /** In an open match the list grows, and a seat that was left may be replaced. */
    public abstract List<? extends SeatPort> seats();

    /** Those on which the tickets of all who began the match agree. */
    public abstract Map<String, String> parameters();

    public abstract void setFigure(long userId, String name, long value);

    public abstract void setWinners(List<Long> userIds);

    public abstract RandomStream newStream(char label);

    /** Whether such a throw can cost one user alone, and spare the match. */
    public abstract boolean spares(Throwable thrown);

    /** Keeps a throw that {@link #spares} the match for its result, and puts the user out if they are playing. */
    public abstract void charge(Throwable thrown, String hook, long userId);

    /** Whether the game has {@link #completed} the match, or players' leaving has ended it. */
    public abstract boolean isDecided();

    public abstract void write(int recipient, int opcode, byte[] message, int from, int length);

    /** Answers a request, with a RefusalCode of the protocol. The text and the message may be empty. */
    public abstract void reply(
            int seat, long request, short refusal, String text, byte[] message, int from, int length);

    /** The asker is the seat on whose input the game asks, or -1. */
    public abstract void ask(int question, int asker, String text);

    /** A copy of a verified message without what the schema does not know, or null if that cannot be made. */
    public abstract byte @Nullable [] withoutUnknownFields(MessageType<?> type, byte[] message, int length);
}
