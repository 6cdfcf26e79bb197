package dev.fairtick.lobby;

import dev.fairtick.internal.spi.QueueRules;
import dev.fairtick.internal.spi.QueueSetting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.Parameters;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;

/**
 * A queue of the lobby: one game type at one stake. Immutable. A value out of range throws {@link
 * IllegalArgumentException}.
 */
public final class MatchQueue extends WithQueueRules {
    private static final int HOUR_MS = 3_600_000;

    private MatchQueue(QueueRules<Pairing> rules) {
        super(rules);
    }

    /** A queue that clients ask for by this name, for the server's first game type. */
    public static MatchQueue named(String name) {
        return new MatchQueue(new QueueRules<Pairing>(
                Check.name("a queue's name", name),
                "",
                0,
                Map.of(),
                Map.of(),
                round -> round.addByRating(round.getParties())));
    }

    /** The name of its game type. */
    public MatchQueue gameType(String name) {
        return new MatchQueue(rules().withGameType(Check.name("a game type's name", name)));
    }

    /** What each player puts in, in the host's own unit. Clients see it, and {@code onMatchMade} takes it. Default: 0. */
    public MatchQueue stake(long amount) {
        if (amount < 0) {
            throw new IllegalArgumentException("A stake cannot be " + amount);
        }
        return new MatchQueue(rules().withStake(amount));
    }

    /** A game parameter of each of its matches, such as the map. */
    public MatchQueue parameter(String key, String value) {
        return new MatchQueue(rules().withParameters(Parameters.with(rules().parameters(), key, value)));
    }

    /** After this wait a match may start with bots on its empty seats. The type must have bots. Default: never. */
    public MatchQueue botsAfter(Duration wait) {
        return with(QueueSetting.BOTS_AFTER_MS, Check.millis("botsAfter", wait, 0, HOUR_MS));
    }

    /**
     * After this wait a match may start with fewer than the most players, in teams of one size. It is for a type with
     * no bots. Default: 10 s, and at once for an open type.
     */
    public MatchQueue fewerAfter(Duration wait) {
        return with(QueueSetting.FEWER_AFTER_MS, Check.millis("fewerAfter", wait, 0, HOUR_MS));
    }

    /** Each player must accept a match within this time, or leaves the queue. Default: nobody is asked. */
    public MatchQueue acceptWithin(Duration time) {
        return with(QueueSetting.ACCEPT_MS, Check.millis("acceptWithin", time, 1_000, 60_000));
    }

    /** Refuses players whose round trip to the lobby is longer. Default: no limit. */
    public MatchQueue maxRoundTrip(Duration most) {
        return with(QueueSetting.ROUND_TRIP_MS, Check.millis("maxRoundTrip", most, 1, 10_000));
    }

    /** The widest gap between the ratings of two parties in a match, however long they wait. Default: no limit. */
    public MatchQueue maxRatingGap(int most) {
        return with(QueueSetting.RATING_GAP, Check.range("maxRatingGap", most, 0, Integer.MAX_VALUE));
    }

    /** How often in an hour two players may be rivals. Default: 3 with a stake, and otherwise no limit. */
    public MatchQueue maxMeetingsPerHour(int most) {
        return with(QueueSetting.MEETINGS, Check.range("maxMeetingsPerHour", most, 1, Integer.MAX_VALUE));
    }

    /** The largest party. Default: a team, or all seats of an open type. Otherwise 1, since friends would be rivals. */
    public MatchQueue maxParty(int most) {
        return with(QueueSetting.PARTY, Check.range("maxParty", most, 1, Settings.MAX_PLAYERS));
    }

    /** How many points of rating gap are as bad as a second of waiting. More makes quicker, wider matches. Default: 5. */
    public MatchQueue pointsPerSecond(int points) {
        return with(QueueSetting.POINTS_PER_SECOND, Check.range("pointsPerSecond", points, 1, 1_000_000));
    }

    /** Replaces the default pairing. */
    public MatchQueue pairing(Pairing pairing) {
        return new MatchQueue(rules().withPairing(Objects.requireNonNull(pairing, "pairing")));
    }

    private MatchQueue with(QueueSetting setting, int value) {
        return new MatchQueue(rules().with(setting, value));
    }

    private QueueRules<Pairing> rules() {
        return QueueRules.of(this);
    }
}
