package dev.fairtick.game;

import dev.fairtick.internal.spi.StateTransfer;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The two halves of {@link GameType.Builder#snapshots}. */
record SnapshotHooks<G>(Function<G, byte[]> save, BiConsumer<G, byte[]> restore) {
    void transfer(G game, StateTransfer state) {
        if (state.isRestoring()) {
            restore.accept(game, state.pass(new byte[0]));
        } else {
            state.pass(save.apply(game));
        }
    }
}
