package dev.fairtick.internal.recovery;

import dev.fairtick.internal.store.BookingTable;
import dev.fairtick.internal.store.Bookings;
import dev.fairtick.internal.store.Store;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** The directory of a server with no journal. */
public final class LocalDirectory implements Directory {
    private final Bookings bookings;
    private final byte[] secret = new byte[Store.SECRET_BYTES];
    private final Departures departures = new Departures(this::ask);

    /** The consumer fills an array at random. */
    public LocalDirectory(LongSupplier epochMillis, Consumer<byte[]> chance) {
        bookings = new BookingTable(epochMillis, matchId -> true);
        chance.accept(secret);
    }

    @Override
    public byte[] secret() {
        return secret.clone();
    }

    @Override
    public Departures departures() {
        return departures;
    }

    @Override
    public <T> CompletableFuture<T> ask(Call<T> call) {
        try {
            return CompletableFuture.completedFuture(call.run(bookings));
        } catch (IOException e) {
            return CompletableFuture.failedFuture(e);
        }
    }
}
