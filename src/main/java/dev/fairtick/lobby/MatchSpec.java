package dev.fairtick.lobby;

import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.Parameters;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/** A match for {@code SyncServer.createMatch}. Immutable. A bad value throws {@link IllegalArgumentException}. */
public final class MatchSpec {
    private final String matchId;
    private final String gameType;
    private final Map<Long, Integer> teams;
    /** By user, and under 0 for all. */
    private final Map<Long, Map<String, String>> parameters;

    private final Duration arrivalTimeout;

    private MatchSpec(
            String matchId,
            String gameType,
            Map<Long, Integer> teams,
            Map<Long, Map<String, String>> parameters,
            Duration arrivalTimeout) {
        this.matchId = matchId;
        this.gameType = gameType;
        this.teams = teams;
        this.parameters = parameters;
        this.arrivalTimeout = arrivalTimeout;
    }

    /**
     * Begins a match of the server's first game type.
     *
     * @param matchId 1 to 128 characters, never used for another match
     */
    public static MatchSpec withId(String matchId) {
        return new MatchSpec(Check.name("a match id", matchId), "", Map.of(), Map.of(), Duration.ofMinutes(1));
    }

    /** The name of its game type. */
    public MatchSpec gameType(String name) {
        return new MatchSpec(matchId, Check.name("a game type's name", name), teams, parameters, arrivalTimeout);
    }

    /** Adds players, on team 0. */
    public MatchSpec roster(long... userIds) {
        return team(0, userIds);
    }

    /** Adds players, on a team. */
    public MatchSpec team(int team, long... userIds) {
        Map<Long, Integer> all = new LinkedHashMap<>(teams);
        for (long userId : userIds) {
            if (userId == 0 || all.put(userId, team) != null) {
                throw new IllegalArgumentException("User " + userId + " is on the roster twice, or is nobody");
            }
        }
        return new MatchSpec(matchId, gameType, Collections.unmodifiableMap(all), parameters, arrivalTimeout);
    }

    /** Adds a game parameter for all players. No client can read it. */
    public MatchSpec parameter(String key, String value) {
        return with(0, key, value);
    }

    /** Adds a game parameter for one player, who is on the roster already. */
    public MatchSpec parameter(long userId, String key, String value) {
        if (!teams.containsKey(userId)) {
            throw new IllegalArgumentException("User " + userId + " is not on the roster");
        }
        return with(userId, key, value);
    }

    /** How long the match waits for its first player, up to a day. Then {@code fillTimeout} runs. Default: 1 min. */
    public MatchSpec arrivalTimeout(Duration timeout) {
        Check.millis("arrivalTimeout", timeout, 1_000, Setting.ARRIVAL_TIMEOUT_MS.most);
        return new MatchSpec(matchId, gameType, teams, parameters, timeout);
    }

    /** The match's id. */
    public String getMatchId() {
        return matchId;
    }

    /** The name of the game type, or empty for the server's first. */
    public String getGameType() {
        return gameType;
    }

    /** Each user's team, in the order of their seats. */
    public Map<Long, Integer> getTeams() {
        return teams;
    }

    /** A user's game parameters, with those for all. */
    public Map<String, String> getParameters(long userId) {
        Map<String, String> all = new TreeMap<>(parameters.getOrDefault(0L, Map.of()));
        all.putAll(parameters.getOrDefault(userId, Map.of()));
        return Collections.unmodifiableMap(all);
    }

    /** How long the match waits for its first player. */
    public Duration getArrivalTimeout() {
        return arrivalTimeout;
    }

    private MatchSpec with(long userId, String key, String value) {
        Map<Long, Map<String, String>> all = new HashMap<>(parameters);
        all.put(userId, Parameters.with(all.getOrDefault(userId, Map.of()), key, value));
        return new MatchSpec(matchId, gameType, teams, all, arrivalTimeout);
    }
}
