package dev.fairtick.lobby;

import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.wire.Parameters;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Who a client of the lobby is, as the host says. Immutable. */
public final class LobbyPlayer {
    private static final int LONGEST_NAME = 40;

    private final long userId;
    private final String name;
    /** By queue, and under the empty name for all others. */
    private final Map<String, Double> ratings;

    private final Map<String, String> parameters;

    private LobbyPlayer(long userId, String name, Map<String, Double> ratings, Map<String, String> parameters) {
        this.userId = userId;
        this.name = name;
        this.ratings = ratings;
        this.parameters = parameters;
    }

    /**
     * A player with a newcomer's rating.
     *
     * @param userId any number but 0, and those from -1 to -64, which are for bots
     * @param name what others see in a room. It is cut to 40 characters, and loses any that cannot be shown.
     */
    public static LobbyPlayer of(long userId, String name) {
        if (userId <= 0 && userId >= -Settings.MAX_PLAYERS) {
            throw new IllegalArgumentException("A player's user id cannot be " + userId);
        }
        return new LobbyPlayer(
                userId, Text.forDisplay(name, LONGEST_NAME), Map.of("", Rating.NEWCOMER.value()), Map.of());
    }

    /** With this rating, on a scale like Elo's, such as {@link Rating}'s. */
    public LobbyPlayer rating(double rating) {
        return rating("", rating);
    }

    /** With another rating for one queue. */
    public LobbyPlayer rating(String queue, double rating) {
        if (!(Math.abs(rating) <= 1e9)) {
            throw new IllegalArgumentException("A rating cannot be " + rating);
        }
        return new LobbyPlayer(userId, name, with(ratings, queue, rating), parameters);
    }

    /** With a game parameter, which their own {@code Player} gets. No client can read it. */
    public LobbyPlayer parameter(String key, String value) {
        return new LobbyPlayer(userId, name, ratings, Parameters.with(parameters, key, value));
    }

    /** The user. */
    public long getUserId() {
        return userId;
    }

    /** The name that others see. */
    public String getName() {
        return name;
    }

    /** The rating in a queue. */
    public double getRating(String queue) {
        return Objects.requireNonNull(ratings.getOrDefault(queue, ratings.get("")));
    }

    /** The game parameters. */
    public Map<String, String> getParameters() {
        return parameters;
    }

    @Override
    public String toString() {
        return "user=" + userId + " name=" + Text.quote(name);
    }

    private static Map<String, Double> with(Map<String, Double> ratings, String queue, double rating) {
        Map<String, Double> all = new HashMap<>(ratings);
        all.put(queue, rating);
        return Map.copyOf(all);
    }
}
