package dev.fairtick.internal.lobby;

import dev.fairtick.internal.pairing.QueueTerms;
import dev.fairtick.internal.registry.GameTypes;
import dev.fairtick.internal.spi.Contents;
import dev.fairtick.internal.spi.LobbyRules;
import dev.fairtick.internal.spi.QueueRules;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.Text;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.Pairing;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A host's lobby, checked against the server's game types. */
public record LobbyConfig(
        Lobby.Identifier identifier,
        Lobby.@Nullable MatchHook hook,
        boolean hasRooms,
        List<QueueTerms> queues,
        GameTypes gameTypes) {
    /** Throws {@link IllegalStateException} for a queue that cannot work. */
    public static LobbyConfig of(Lobby lobby, GameTypes gameTypes) {
        List<QueueTerms> queues = new ArrayList<>();
        LobbyRules<Lobby.Identifier, Lobby.MatchHook, Pairing> rules = Contents.of(lobby);
        for (QueueRules<Pairing> queue : rules.queues()) {
            Rules game = gameTypes.forNewMatch(queue.gameType());
            if (game == null) {
                throw new IllegalStateException("The queue " + Text.quote(queue.name()) + " is for "
                        + Text.quote(queue.gameType()) + ", which is no game type of this server");
            }
            queues.add(new QueueTerms(queue, game));
        }
        return new LobbyConfig(rules.identifier(), rules.hook(), rules.hasRooms(), List.copyOf(queues), gameTypes);
    }
}
