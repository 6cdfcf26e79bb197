package dev.fairtick.internal.recovery;

import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.store.Bookings;
import dev.fairtick.internal.store.Store;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * What the lobby and new matches need to know of all servers: who is in which match, who has room, and who has the
 * lobby. It lasts as long as one lease. It is for the loop's thread, on which its futures complete.
 */
public interface Directory {
    /** Runs on the store's thread. */
    interface Call<T> {
        T run(Bookings bookings) throws IOException;
    }

    /** As {@link Store#secret}. */
    byte[] secret();

    Departures departures();

    <T> CompletableFuture<T> ask(Call<T> call);

    /** False while what this server knows may be stale, and for good once its lease has ended. */
    default boolean isSound(long nowNs) {
        return true;
    }

    /** The other servers that take matches. */
    default CompletableFuture<List<Store.Peer>> peers() {
        return CompletableFuture.completedFuture(List.of());
    }

    /** Makes the id this server's, and then creates its match. It is empty if the id has had one. */
    default CompletableFuture<Optional<Match>> claim(String matchId, Rules rules, Supplier<Match> create) {
        return CompletableFuture.completedFuture(Optional.of(create.get()));
    }

    /** Sends a new match to one of the {@link #peers}. */
    default CompletableFuture<Void> place(Match match, String address) {
        throw new IllegalStateException("There is no other server");
    }

    /**
     * It is here, elsewhere or in doubt. One that is nowhere comes here, unless this server is leaving and another can
     * take it.
     */
    default CompletableFuture<Store.Location> locateLobby(boolean isLeaving) {
        return CompletableFuture.completedFuture(new Store.Here(0));
    }

    default void releaseLobby() {}
}
