package dev.fairtick.game;

import dev.fairtick.internal.spi.StateTransfer;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** The hooks that a game type is built with. */
record Hooks<G, P>(
        BiPredicate<G, P> admits,
        BiConsumer<G, P> onJoined,
        @Nullable BiConsumer<G, NewSpectator> onSpectator,
        @Nullable BiConsumer<G, StateTransfer> snapshots,
        Views.@Nullable Plan<G, P> views) {}
