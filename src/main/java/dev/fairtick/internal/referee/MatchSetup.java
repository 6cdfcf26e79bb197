package dev.fairtick.internal.referee;

import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Settings;
import java.util.List;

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
        List<Entrant> entrants,
        List<Entrant> noShows) {

    public static MatchSetup of(String matchId, Rules rules, long atMillis, byte[] seed, List<Entrant> entrants) {
        return new MatchSetup(
                matchId,
                rules.name(),
                rules.version(),
                rules.versionNumber(),
                atMillis,
                seed,
                rules.settings(),
                List.copyOf(entrants),
                List.of());
    }

    public MatchSetup with(List<Entrant> seated, List<Entrant> absent) {
        return new MatchSetup(
                matchId,
                gameType,
                version,
                versionNumber,
                startedAtMillis,
                seed,
                settings,
                List.copyOf(seated),
                List.copyOf(absent));
    }

    /** As {@link Rules#label}. */
    public String rulesLabel() {
        return Rules.label(gameType, version, versionNumber);
    }
}
