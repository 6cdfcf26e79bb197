package dev.fairtick.internal.spi;

import dev.fairtick.internal.util.Check;
import dev.fairtick.protocol.QuitCode;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.Stream;

/** A value for each {@link Setting}, and the revision of the library's own rules. Immutable. */
public final class Settings {
    /**
     * The library's own rules as they are now. A recording replays under the revision that played it. Under 0, hooks ran
     * on after a forfeit, limits threw whoever reached them, and passthrough kept unknown fields. For 1, see {@link
     * #isLenient}.
     */
    public static final int REVISION = 2;

    public static final int MAX_PLAYERS = 64;

    /** What one TLS record carries under every cipher, rounded down. */
    public static final int CLASSIC_MESSAGE_BYTES = 16_000;

    /** The longest text that passes between a host and a game. */
    public static final int MAX_HOST_TEXT_CHARS = 65_536;

    /** With the host at once, for each player and for the game itself. */
    public static final int MAX_OPEN_QUESTIONS = 64;

    private final int revision;
    private final int[] values;

    /** What is not given has its default. It throws {@link IllegalArgumentException} for a value out of range. */
    public Settings(int revision, Map<Setting, Integer> given) {
        this.revision = Check.range("the revision of the library's rules", revision, 0, REVISION);
        values = Stream.of(Setting.values())
                .mapToInt(each ->
                        Check.range(each.name(), given.getOrDefault(each, each.standard), each.least, each.most))
                .toArray();
    }

    public int revision() {
        return revision;
    }

    public int get(Setting setting) {
        return values[setting.ordinal()];
    }

    public boolean is(Setting setting) {
        return get(setting) != 0;
    }

    /** Of a setting in milliseconds. */
    public long nanos(Setting setting) {
        return get(setting) * 1_000_000L;
    }

    public long tickNs() {
        return get(Setting.TICK_NS);
    }

    /** Those that differ from their defaults. */
    public Map<Setting, Integer> changed() {
        Map<Setting, Integer> changed = new EnumMap<>(Setting.class);
        Stream.of(Setting.values())
                .filter(each -> get(each) != each.standard)
                .forEach(each -> changed.put(each, get(each)));
        return changed;
    }

    /**
     * Whether the match began before revision 2. Its game then had to guard against pauses, throws, leavers and its own
     * misuse of messages by itself.
     */
    public boolean isLenient() {
        return revision < 2;
    }

    /** A positive forfeit score is for a game in which less is better. No other is a gain. */
    public int scoreOfLeaver(int score) {
        int forfeitScore = get(Setting.FORFEIT_SCORE);
        if (is(Setting.LEAVERS_KEEP_SCORE)) {
            return score;
        }
        return isLenient() || forfeitScore > 0 ? forfeitScore : Math.min(score, forfeitScore);
    }

    /** Whether a player who left with this QuitCode forfeited, rather than aborted. */
    public boolean countsAsForfeit(int quitCode) {
        return quitCode == QuitCode.FORFEIT || (!is(Setting.ABORT_ON_DISCONNECT) && quitCode != QuitCode.NO_SHOW);
    }

    /** Whether players can join while the match runs. */
    public boolean isOpen() {
        return is(Setting.OPEN);
    }

    /** Whether the host or the lobby has created the match, which then gets a result even if nobody comes. */
    public boolean isCreated() {
        return is(Setting.ARRIVAL_TIMEOUT_MS);
    }

    public Settings with(Setting setting, int value) {
        Map<Setting, Integer> all = changed();
        all.put(setting, value);
        return new Settings(revision, all);
    }

    public static long botOf(int seat) {
        return -1L - seat;
    }

    public boolean takesClient(int version) {
        return !is(Setting.OLDEST_CLIENT) || version >= get(Setting.OLDEST_CLIENT);
    }

    /** Whether this is the id of a bot that fills an empty seat. */
    public boolean isBot(long userId) {
        return userId < 0 && userId >= -MAX_PLAYERS && is(Setting.BOTS);
    }

    /** The most seats that a match can come to have, if it has this many. */
    public int mostSeats(int seats) {
        return isOpen() ? Math.max(get(Setting.MOST_PLAYERS), seats) : seats;
    }

    /** Whether the server follows each player's round trip closely. */
    public boolean tracksLatency() {
        return is(Setting.EQUALIZE_MS) || is(Setting.REWIND_MS);
    }

    /** Rounded, for those who know only milliseconds. */
    public int tickMs() {
        return (int) ((tickNs() + 500_000) / 1_000_000);
    }

    /** The number of ticks that last this long, rounded up. */
    public long ticksIn(long millis) {
        return (millis * 1_000_000 + tickNs() - 1) / tickNs();
    }
}
