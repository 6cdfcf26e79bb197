package dev.fairtick.internal.lobby;

import dev.fairtick.internal.creation.Order;
import dev.fairtick.internal.pairing.Lineup;
import dev.fairtick.internal.pairing.Pool;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.lobby.CreatedMatch;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.NewMatch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Turns a proposal into an order for the creator, and says in each player's parameters why they are in it. */
record MatchMaking(Lobby.@Nullable MatchHook hook, LobbyServices services, BooleanSupplier isWanted) {
    /** They are connected already, so this is only for a network or a server in trouble. */
    private static final int ARRIVAL_MS = 20_000;

    CompletableFuture<CreatedMatch> make(Proposal proposal) {
        Pool pool = proposal.pool();
        Lineup lineup = proposal.lineup;
        Rules game = pool != null
                ? pool.terms.game
                : Objects.requireNonNull(proposal.members().get(0).room).game;
        String queue = pool == null ? "" : pool.terms.queue.name();
        List<Entrant> entrants = new ArrayList<>();
        Map<Long, Long> ratings = new HashMap<>();
        for (int party = 0; party < proposal.groups.size(); party++) {
            Lineup.Place place = lineup == null ? null : lineup.places().get(party);
            for (Visitor member : proposal.groups.get(party).members) {
                Map<String, String> parameters = new TreeMap<>(pool == null ? Map.of() : pool.terms.queue.parameters());
                parameters.putAll(member.player.getParameters());
                parameters.put("lobby.name", member.player.getName());
                ratings.put(member.userId, Math.round(member.player.getRating(queue)));
                if (pool != null && place != null) {
                    parameters.putAll(reasonsOf(member, place, party, pool));
                }
                entrants.add(new Entrant(
                        member.userId,
                        place == null ? member.team : place.team(),
                        Collections.unmodifiableMap(parameters)));
            }
        }
        String openMatchId = lineup == null ? null : lineup.openMatchId();
        String matchId = openMatchId != null
                ? openMatchId
                : new UUID(services.random().nextLong(), services.random().nextLong()).toString();
        NewMatch match = new NewMatch(
                matchId,
                game.name(),
                queue,
                pool == null ? 0 : pool.terms.queue.stake(),
                proposal.members().stream().map(member -> member.player).toList());
        Order order = new Order(
                matchId,
                game,
                List.copyOf(entrants),
                ARRIVAL_MS,
                game.settings().isOpen() ? queue : "",
                ratings,
                hook == null ? null : () -> hook.onMatchMade(match),
                isWanted);
        return openMatchId != null
                ? services.creator().addTo(order)
                : services.creator().create(order);
    }

    private static Map<String, String> reasonsOf(Visitor member, Lineup.Place place, int party, Pool pool) {
        return Map.of(
                "lobby.queue", pool.terms.queue.name(),
                "lobby.stake", Long.toString(pool.terms.queue.stake()),
                "lobby.party", Integer.toString(party + 1),
                "lobby.rating", Long.toString(Math.round(member.player.getRating(pool.terms.queue.name()))),
                "lobby.reach", Long.toString(Math.round(place.reach())),
                "lobby.waitedMillis", Long.toString(place.waitNs() / 1_000_000));
    }
}
