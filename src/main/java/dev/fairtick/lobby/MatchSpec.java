package dev.fairtick.lobby;

import dev.fairtick.internal.spi.Contents;
import dev.fairtick.internal.spi.MatchTerms;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.Parameters;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** A match for {@code SyncServer.createMatch}. Immutable. A bad value throws {@link IllegalArgumentException}. */
public final class MatchSpec extends WithMatchTerms {
    private static final int ARRIVAL_MS = 60_000;

    private MatchSpec(
            String matchId,
            String gameType,
            Map<Long, Integer> teams,
            Map<Long, Map<String, String>> parameters,
            int arrivalMs) {
        super(new MatchTerms(matchId, gameType, teams, parameters, arrivalMs));
    }

    /**
     * Begins a match of the server's first game type.
     *
     * @param matchId 1 to 128 characters, never used for another match
     */
    public static MatchSpec of(String matchId) {
        return new MatchSpec(Check.name("a match id", matchId), "", Map.of(), Map.of(), ARRIVAL_MS);
    }

    /** The name of its game type. */
    public MatchSpec gameType(String name) {
        MatchTerms old = Contents.of(this);
        String checked = Check.name("a game type's name", name);
        return new MatchSpec(old.matchId(), checked, old.teams(), old.parameters(), old.arrivalMs());
    }

    /** Adds players, on team 0. */
    public MatchSpec roster(long... userIds) {
        return team(0, userIds);
    }

    /** Adds players, on a team. */
    public MatchSpec team(int team, long... userIds) {
        MatchTerms old = Contents.of(this);
        Map<Long, Integer> all = new LinkedHashMap<>(old.teams());
        for (long userId : userIds) {
            if (userId == 0 || all.put(userId, team) != null) {
                throw new IllegalArgumentException("User " + userId + " is on the roster twice, or is nobody");
            }
        }
        return new MatchSpec(
                old.matchId(), old.gameType(), Collections.unmodifiableMap(all), old.parameters(), old.arrivalMs());
    }

    /** Adds a game parameter for all players. No client can read it. */
    public MatchSpec parameter(String key, String value) {
        return with(0, key, value);
    }

    /** Adds a game parameter for one player, who is on the roster already. */
    public MatchSpec parameter(long userId, String key, String value) {
        if (!Contents.of(this).teams().containsKey(userId)) {
            throw new IllegalArgumentException("User " + userId + " is not on the roster");
        }
        return with(userId, key, value);
    }

    /** How long the match waits for its first player, up to a day. Then {@code fillTimeout} runs. Default: 1 min. */
    public MatchSpec arrivalTimeout(Duration timeout) {
        MatchTerms old = Contents.of(this);
        int ms = Check.millis("arrivalTimeout", timeout, 1_000, Setting.ARRIVAL_TIMEOUT_MS.most);
        return new MatchSpec(old.matchId(), old.gameType(), old.teams(), old.parameters(), ms);
    }

    private MatchSpec with(long userId, String key, String value) {
        MatchTerms old = Contents.of(this);
        Map<Long, Map<String, String>> all = new HashMap<>(old.parameters());
        all.put(userId, Parameters.with(all.getOrDefault(userId, Map.of()), key, value));
        return new MatchSpec(old.matchId(), old.gameType(), old.teams(), all, old.arrivalMs());
    }
}
