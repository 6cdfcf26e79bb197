package dev.fairtick.internal.lobby;

import dev.fairtick.internal.control.LobbyUpdate;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.wire.Verifier;
import dev.fairtick.lobby.LobbyPlayer;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** All who are in the lobby, or are away and keep a place in it. */
final class Visitors {
    /** What they have in common. */
    record Shared(LobbyServices services, Rules rules, Verifier verifier, boolean limitsRoundTrips) {}

    /** Those whose {@link Visitor.Listener#onChange} is yet to be dealt with. */
    final Set<Visitor> changed = new LinkedHashSet<>();

    private final Shared shared;
    private final Visitor.Listener listener;
    /** The next to be visited first. */
    private final Map<Long, Visitor> byUser = new LinkedHashMap<>();

    Visitors(LobbyServices services, Visitor.Listener listener, boolean limitsRoundTrips) {
        Rules rules = Rules.withoutGame(
                Store.LOBBY_RULES, new Settings(Settings.REVISION, Map.of()), List.of((int) LobbyUpdate.OPCODE));
        shared = new Shared(services, rules, new Verifier(), limitsRoundTrips);
        this.listener = listener;
    }

    @Nullable
    Visitor find(long userId) {
        return byUser.get(userId);
    }

    Visitor add(LobbyPlayer player) {
        Visitor visitor =
                new Visitor(player, listener, shared, shared.services.clock().nowNs());
        byUser.put(visitor.userId, visitor);
        return visitor;
    }

    /** Returns false if they were gone already. */
    boolean remove(Visitor visitor) {
        visitor.session.shedBuffers();
        return byUser.remove(visitor.userId, visitor);
    }

    int size() {
        return byUser.size();
    }

    boolean isFull() {
        return byUser.size() >= shared.services.mostPlayers();
    }

    List<Visitor> all() {
        return List.copyOf(byUser.values());
    }

    /** Up to so many, and others the next time. */
    List<Visitor> next(int most) {
        List<Visitor> some = byUser.values().stream().limit(most).toList();
        for (Visitor visitor : some) {
            byUser.remove(visitor.userId);
            byUser.put(visitor.userId, visitor);
        }
        return some;
    }
}
