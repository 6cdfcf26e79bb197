package dev.fairtick.internal.lobby;

import dev.fairtick.internal.recovery.Directory;
import dev.fairtick.internal.store.Booking;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Asks the bookings which match each visitor is in, for many in one call. The store's thread keeps the answers in step
 * with the changes.
 */
@SuppressWarnings("FutureReturnValueIgnored") // What fails is asked again after a sweep.
final class BookingWatch {
    private static final int MOST_IN_A_CALL = 512;

    private final Directory directory;
    private final Executor guard;
    private final BiConsumer<Long, @Nullable Booking> onAnswer;
    private final Set<Long> due = new LinkedHashSet<>();

    /** Those whose booking was pending, and so is about to change. */
    private final Set<Long> dueAfterSweep = new LinkedHashSet<>();

    private boolean isAsking;
    private boolean hasFailed;

    BookingWatch(Directory directory, Executor guard, BiConsumer<Long, @Nullable Booking> onAnswer) {
        this.directory = directory;
        this.guard = guard;
        this.onAnswer = onAnswer;
    }

    void check(long userId) {
        due.add(userId);
    }

    void sweep() {
        due.addAll(dueAfterSweep);
        dueAfterSweep.clear();
        hasFailed = false;
    }

    void advance() {
        if (isAsking || hasFailed || due.isEmpty()) {
            return;
        }
        List<Long> asked = due.stream().limit(MOST_IN_A_CALL).toList();
        asked.forEach(due::remove);
        isAsking = true;
        directory
                .ask(bookings -> bookings.find(asked))
                .whenComplete((found, failure) -> guard.execute(() -> {
                    isAsking = false;
                    hasFailed = found == null;
                    if (found == null) {
                        due.addAll(asked);
                    } else {
                        Map<Long, Booking> byUser =
                                found.stream().collect(Collectors.toMap(Booking::userId, booking -> booking));
                        found.stream()
                                .filter(Booking::isPending)
                                .map(Booking::userId)
                                .forEach(dueAfterSweep::add);
                        asked.forEach(userId -> onAnswer.accept(userId, byUser.get(userId)));
                    }
                }));
    }
}
