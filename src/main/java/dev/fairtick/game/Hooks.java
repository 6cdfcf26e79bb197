package dev.fairtick.game;

import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** What a game type has in place of more methods of {@link Game}, which could clash with a studio's own. */
record Hooks<G, P>(
        BiPredicate<G, P> admits,
        BiConsumer<G, P> onJoined,
        @Nullable BiConsumer<G, NewSpectator> onSpectator,
        @Nullable SnapshotHooks<G> snapshots,
        boolean processesInPauses) {}
