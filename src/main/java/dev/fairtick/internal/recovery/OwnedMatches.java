package dev.fairtick.internal.recovery;

import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.store.StoreCalls;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The matches that the store has given to this server. A match stays listed until the store has surely let it go. */
final class OwnedMatches {
    private final Map<String, OwnedMatch> byId = new HashMap<>();
    private final StoreCalls calls;
    private Consumer<String> onChange = matchId -> {};

    OwnedMatches(StoreCalls calls) {
        this.calls = calls;
    }

    /** The listener hears whenever a login for a match may have got an answer. */
    void tell(Consumer<String> listener) {
        onChange = listener;
    }

    @Nullable
    OwnedMatch find(String matchId) {
        return byId.get(matchId);
    }

    List<String> unfinishedIds() {
        return byId.values().stream()
                .filter(owned -> owned.ending == null && !owned.matchId.equals(Store.LOBBY_ID))
                .map(owned -> owned.matchId)
                .sorted()
                .toList();
    }

    OwnedMatch add(String matchId, long key) {
        OwnedMatch owned = new OwnedMatch(matchId, key);
        byId.put(matchId, owned);
        return owned;
    }

    void changed(OwnedMatch owned) {
        onChange.accept(owned.matchId);
    }

    /** Drops the journal, and leaves a tombstone if the match has ended. */
    void retire(OwnedMatch owned) {
        Ending ending = owned.ending;
        owned.claimed = false;
        calls.insist(
                store -> store.retire(owned.key, ending == null ? null : ending.toTombstone()), () -> remove(owned));
    }

    void remove(OwnedMatch owned) {
        byId.remove(owned.matchId);
        owned.letGo();
        changed(owned);
    }

    void abandon() {
        byId.values().forEach(OwnedMatch::letGo);
    }
}
