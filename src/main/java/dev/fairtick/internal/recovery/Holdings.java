package dev.fairtick.internal.recovery;

import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.store.StoreCalls;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The matches that the store has given to this server. A match stays listed until the store has surely let it go. */
final class Holdings {
    private final Map<String, Holding> byId = new HashMap<>();
    private final StoreCalls calls;
    private Consumer<String> onChange = matchId -> {};

    Holdings(StoreCalls calls) {
        this.calls = calls;
    }

    /** The listener hears whenever a login for a match may have got an answer. */
    void tell(Consumer<String> listener) {
        onChange = listener;
    }

    @Nullable
    Holding find(String matchId) {
        return byId.get(matchId);
    }

    int size() {
        return byId.size();
    }

    Holding add(String matchId, long key) {
        Holding holding = new Holding(matchId, key);
        byId.put(matchId, holding);
        return holding;
    }

    void changed(Holding holding) {
        onChange.accept(holding.matchId);
    }

    /** Drops the journal, and leaves a tombstone if the match has ended. */
    void retire(Holding holding) {
        Ending ending = holding.ending;
        holding.claimed = false;
        calls.insist(
                store -> store.retire(holding.key, ending == null ? null : ending.toTombstone()),
                () -> remove(holding));
    }

    void remove(Holding holding) {
        byId.remove(holding.matchId);
        changed(holding);
    }
}
