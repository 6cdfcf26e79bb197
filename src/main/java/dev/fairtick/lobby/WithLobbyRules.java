package dev.fairtick.lobby;

import dev.fairtick.internal.spi.LobbyRules;
import dev.fairtick.internal.spi.Opaque;

/** Keeps an internal class out of the signature of {@link Lobby}. */
abstract class WithLobbyRules extends Opaque<LobbyRules<Lobby.Identifier, Lobby.MatchHook, Pairing>> {
    WithLobbyRules(LobbyRules<Lobby.Identifier, Lobby.MatchHook, Pairing> rules) {
        super(rules);
    }
}
