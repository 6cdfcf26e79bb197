package dev.fairtick.internal.referee;

import dev.fairtick.internal.spi.Settings;
import java.util.List;
import java.util.Map;

/** All that is fixed when a match starts. With its events, that is enough to play it again. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
public record MatchSetup(
        String matchId,
        String gameType,
        String version,
        int versionNumber,
        long startedAtMillis,
        byte[] seed,
        Settings settings,
        List<Entrant> entrants) {

    /** One seat's holder. */
    public record Entrant(long userId, int team, Map<String, String> parameters) {}
}
