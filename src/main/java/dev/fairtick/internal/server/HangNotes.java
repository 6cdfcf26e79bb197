package dev.fairtick.internal.server;

import dev.fairtick.internal.store.Store;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Decides when a tick that goes on and on is noted as hung. */
final class HangNotes {
    private final Consumer<Store.Hang> store;

    /** A tick is only slow until it is about to cost the lease, or to fail the health check. */
    private final int fatalLooks;

    private Store.@Nullable Hang seen;
    private Store.@Nullable Hang noted;
    private int looks;

    HangNotes(Consumer<Store.Hang> store, int leaseMs) {
        this.store = store;
        fatalLooks = Math.max(2, Math.min(4, leaseMs / 1_000 - 1));
    }

    /** Call it every second. It counts looks and not time, since a pause of the whole process stops any tick where it is. */
    synchronized void look(Store.@Nullable Hang now) {
        Store.Hang before = seen;
        seen = now;
        clearUnless(now);
        looks = isSameTick(before, now) ? looks + 1 : 1;
        if (now != null && looks >= fatalLooks) {
            note(now.equals(before) ? now : new Store.Hang(now.key(), now.ticks(), 0));
        }
    }

    synchronized void note(Store.Hang hang) {
        clearUnless(hang);
        noted = hang;
        store.accept(hang);
    }

    /** A tick that has returned may yet be kept from the journal by another match. */
    private void clearUnless(Store.@Nullable Hang running) {
        if (noted != null && !isSameTick(noted, running)) {
            store.accept(new Store.Hang(noted.key(), -1, 0));
            noted = null;
        }
    }

    private static boolean isSameTick(Store.@Nullable Hang one, Store.@Nullable Hang other) {
        return one != null && other != null && one.key() == other.key() && one.ticks() == other.ticks();
    }
}
