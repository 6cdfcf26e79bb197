package dev.fairtick.internal.creation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.registry.GameTypes;
import dev.fairtick.internal.roster.Teams;
import dev.fairtick.internal.spi.Contents;
import dev.fairtick.internal.spi.MatchTerms;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.Sha256;
import dev.fairtick.internal.util.Text;
import dev.fairtick.lobby.MatchSpec;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A match that is to be created, or players for the free seats of one.
 *
 * @param queue the one that may fill its free seats later, or empty
 * @param ratings by user, for that
 * @param hook the host's last word before anyone is told
 * @param isWanted whether anyone is still there to tell
 */
public record Order(
        String matchId,
        Rules rules,
        List<Entrant> entrants,
        int arrivalMs,
        String queue,
        Map<Long, Long> ratings,
        @Nullable Hook hook,
        BooleanSupplier isWanted) {
    /** It may block. */
    public interface Hook {
        void run() throws Exception;
    }

    /** Throws {@link IllegalArgumentException} if no game type here can play it. */
    public static Order of(MatchSpec spec, GameTypes gameTypes) {
        MatchTerms terms = Contents.of(spec);
        Rules rules = gameTypes.forNewMatch(terms.gameType());
        if (rules == null) {
            throw new IllegalArgumentException("The server has no game type " + Text.quote(terms.gameType()));
        }
        Teams teams = new Teams(rules.settings());
        List<Entrant> entrants = new ArrayList<>();
        terms.teams()
                .forEach((userId, team) -> entrants.add(
                        new Entrant(userId, team == 0 ? teams.smallest(entrants) : team, terms.parametersOf(userId))));
        try {
            teams.requireFit(entrants, rules.name());
        } catch (RejectedException unfit) {
            throw new IllegalArgumentException(unfit.getMessage(), unfit);
        }
        return new Order(
                terms.matchId(), rules, List.copyOf(entrants), terms.arrivalMs(), "", Map.of(), null, () -> true);
    }

    List<Long> userIds() {
        return entrants.stream().map(Entrant::userId).toList();
    }

    /** Tells a repeat from another order with the same id. */
    long digest() {
        MessageDigest digest = Sha256.newDigest();
        digest.update(rules.name().getBytes(UTF_8));
        entrants.forEach(entrant -> digest.update(entrant.encode()));
        return ByteBuffer.wrap(digest.digest()).getLong();
    }
}
