package dev.fairtick.internal.spi;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * A match as the host has asked for it.
 *
 * @param gameType empty for the server's first
 * @param teams by user, in the order of their seats
 * @param parameters by user, and under 0 for all
 */
public record MatchTerms(
        String matchId,
        String gameType,
        Map<Long, Integer> teams,
        Map<Long, Map<String, String>> parameters,
        int arrivalMs) {
    /** A user's own, over those for all. */
    public Map<String, String> parametersOf(long userId) {
        Map<String, String> all = new TreeMap<>(parameters.getOrDefault(0L, Map.of()));
        all.putAll(parameters.getOrDefault(userId, Map.of()));
        return Collections.unmodifiableMap(all);
    }
}
