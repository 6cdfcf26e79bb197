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
    private final BiConsumer<Visitor, @Nullable Booking> onAnswer;
    private final Set<Visitor> due = new LinkedHashSet<>();
    private final Set<Visitor> again = new LinkedHashSet<>();
    private boolean isAsking;
    private boolean hasFailed;

    BookingWatch(Directory directory, Executor guard, BiConsumer<Visitor, @Nullable Booking> onAnswer) {
        this.directory = directory;
        this.guard = guard;
        this.onAnswer = onAnswer;
    }

    void check(Visitor visitor) {
        if (visitor.hasConnected()) {
            due.add(visitor);
        }
    }

    /** After the next sweep. */
    void checkAgain(Visitor visitor) {
        if (visitor.session.isConnected()) {
            again.add(visitor);
        }
    }

    void sweep() {
        due.addAll(again);
        again.clear();
        hasFailed = false;
    }

    void advance() {
        if (isAsking || hasFailed || due.isEmpty()) {
            return;
        }
        List<Visitor> asked = due.stream().limit(MOST_IN_A_CALL).toList();
        // One who has left and come back is here twice.
        List<Long> userIds =
                asked.stream().map(visitor -> visitor.userId).distinct().toList();
        asked.forEach(due::remove);
        isAsking = true;
        directory
                .ask(bookings -> bookings.find(userIds))
                .whenComplete((found, failure) -> guard.execute(() -> {
                    isAsking = false;
                    hasFailed = found == null;
                    if (found == null) {
                        due.addAll(asked);
                    } else {
                        Map<Long, Booking> byUser =
                                found.stream().collect(Collectors.toMap(Booking::userId, booking -> booking));
                        asked.forEach(visitor -> onAnswer.accept(visitor, byUser.get(visitor.userId)));
                    }
                }));
    }
}
