package dev.fairtick.internal.lobby;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.recovery.Departures;
import dev.fairtick.internal.recovery.Directory;
import dev.fairtick.internal.store.Booking;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class BookingWatchTest implements Directory {
    private static final List<Booking> PENDING = List.of(new Booking(1, "m", Booking.PENDING, "", 0, 0));

    private final List<CompletableFuture<Object>> calls = new ArrayList<>();
    private final List<Long> answered = new ArrayList<>();
    private final BookingWatch watch = new BookingWatch(this, Runnable::run, (user, booking) -> answered.add(user));

    @Test
    void itHasOneCallOutAtATimeAndTriesAFailedOneAgainOnlyAfterASweep() {
        watch.check(1L);
        watch.advance();
        watch.check(2L);
        watch.advance();
        calls.get(0).completeExceptionally(new IOException());
        watch.advance();
        assertThat(calls).hasSize(1);

        watch.sweep();
        watch.advance();
        calls.get(1).complete(List.of());
        assertThat(answered).containsExactlyInAnyOrder(1L, 2L);
    }

    @Test
    void whoeverAwaitsTheHostIsAskedAboutAfterEachSweep() {
        watch.check(1L);
        watch.advance();
        calls.get(0).complete(PENDING);
        watch.advance();
        assertThat(calls).hasSize(1);

        watch.sweep();
        watch.advance();
        calls.get(1).complete(List.of());
        watch.sweep();
        watch.advance();
        assertThat(calls).hasSize(2);
    }

    @Override
    @SuppressWarnings("unchecked")
    public <T> CompletableFuture<T> ask(Call<T> call) {
        calls.add(new CompletableFuture<>());
        return (CompletableFuture<T>) calls.get(calls.size() - 1);
    }

    @Override
    public byte[] secret() {
        throw new AssertionError();
    }

    @Override
    public Departures departures() {
        throw new AssertionError();
    }
}
