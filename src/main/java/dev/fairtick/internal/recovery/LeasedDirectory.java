package dev.fairtick.internal.recovery;

import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.store.Checkpoints;
import dev.fairtick.internal.store.GroupCommit;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.store.StoreCalls;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The directory in a journal's store. */
@SuppressWarnings("FutureReturnValueIgnored") // Each failure goes to a future that is returned.
final class LeasedDirectory implements Directory {
    private static final long PEERS_KEPT_NS = 200_000_000;

    private final byte[] secret;
    private final StoreCalls calls;
    private final GroupCommit commits;
    private final Checkpoints checkpoints;
    private final OwnedMatches ownedMatches;
    private final BiFunction<Match, String, CompletableFuture<Void>> placing;
    private final boolean isShared;
    private final LongSupplier keys;
    private final LoopClock clock;
    private final Departures departures = new Departures(this::ask);
    /** No answer comes once the lease has ended. */
    private final Set<CompletableFuture<?>> open = new LinkedHashSet<>();

    private @Nullable CompletableFuture<List<Store.Peer>> peers;
    private long peersAskedNs;
    private @Nullable OwnedMatch lobby;
    private boolean isAbandoned;

    LeasedDirectory(
            Store store,
            StoreCalls calls,
            GroupCommit commits,
            Checkpoints checkpoints,
            OwnedMatches ownedMatches,
            BiFunction<Match, String, CompletableFuture<Void>> placing,
            boolean isShared,
            LongSupplier keys,
            LoopClock clock) {
        secret = store.secret();
        this.calls = calls;
        this.commits = commits;
        this.checkpoints = checkpoints;
        this.ownedMatches = ownedMatches;
        this.placing = placing;
        this.isShared = isShared;
        this.keys = keys;
        this.clock = clock;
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
        return call(store -> call.run(store.bookings()));
    }

    @Override
    public boolean isSound(long nowNs) {
        return !isAbandoned && !commits.hasLapsed(nowNs);
    }

    @Override
    public CompletableFuture<List<Store.Peer>> peers() {
        if (!isShared) {
            return Directory.super.peers();
        } else if (peers == null || (peers.isDone() && clock.nowNs() - peersAskedNs >= PEERS_KEPT_NS)) {
            peersAskedNs = clock.nowNs();
            peers = call(Store::peers);
        }
        return peers;
    }

    @Override
    public CompletableFuture<Optional<Match>> claim(String matchId, Rules rules, Supplier<Match> create) {
        Store.Claim claim = new Store.Claim(keys.getAsLong(), rules.label());
        return call(store -> store.locate(matchId, claim, false)).thenApply(location -> {
            if (location instanceof Store.InDoubt) {
                throw Refusals.journalUnavailable();
            } else if (!location.equals(new Store.Here(claim.key()))) {
                return Optional.empty();
            }
            OwnedMatch owned = ownedMatches.add(matchId, claim.key());
            owned.claimed = true;
            owned.batchesBefore = checkpoints.batches();
            return Optional.of(create.get());
        });
    }

    @Override
    public CompletableFuture<Void> place(Match match, String address) {
        return watch(placing.apply(match, address));
    }

    @Override
    public CompletableFuture<Store.Location> locateLobby(boolean isLeaving) {
        if (!isShared || lobby != null) {
            return Directory.super.locateLobby(isLeaving);
        }
        Store.Claim claim = new Store.Claim(keys.getAsLong(), Store.LOBBY_RULES);
        return call(store -> {
                    Store.Peer heir = isLeaving ? Store.Peer.withLobby(store.peers()) : null;
                    Store.Location location = store.locate(Store.LOBBY_ID, heir == null ? claim : null, heir == null);
                    return heir != null && location instanceof Store.Absent
                            ? new Store.Elsewhere(heir.address())
                            : location;
                })
                .thenApply(this::takeLobby);
    }

    @Override
    public void releaseLobby() {
        if (lobby != null) {
            ownedMatches.retire(lobby);
            lobby = null;
        }
    }

    void abandon() {
        isAbandoned = true;
        List.copyOf(open).forEach(answer -> answer.completeExceptionally(Refusals.journalUnavailable()));
    }

    private Store.Location takeLobby(Store.Location location) {
        if (location instanceof Store.Here here && lobby == null) {
            if (ownedMatches.find(Store.LOBBY_ID) != null) {
                // It is being released.
                return new Store.InDoubt();
            }
            lobby = ownedMatches.add(Store.LOBBY_ID, here.key());
        }
        return location;
    }

    private <T> CompletableFuture<T> call(StoreCalls.Call<T> call) {
        CompletableFuture<T> answer = new CompletableFuture<>();
        if (!isAbandoned) {
            calls.once(call, answer::complete, () -> answer.completeExceptionally(Refusals.journalUnavailable()));
        }
        return watch(answer);
    }

    @SuppressWarnings("CollectionUndefinedEquality") // Each is only itself.
    private <T> CompletableFuture<T> watch(CompletableFuture<T> answer) {
        open.add(answer);
        answer.whenComplete((value, failure) -> open.remove(answer));
        if (isAbandoned) {
            answer.completeExceptionally(Refusals.journalUnavailable());
        }
        return answer;
    }
}
