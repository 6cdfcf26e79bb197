package dev.fairtick.internal.recovery;

import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.store.Checkpoints;
import dev.fairtick.internal.store.Piece;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.store.StoreCalls;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Gives a draining server's matches to the others, a few at a time, so that no player waits behind many handshakes. */
final class Handover {
    /** With five rounds a second, that is fewer logins than one cold server takes beside its own matches. */
    private static final int MOST_PER_PEER_AND_ROUND = 4;

    /** A drain that has this many rounds is quick enough, and going slower keeps each player's stall short. */
    private static final int ROUNDS_AIMED_AT = 50;

    private final MatchRegistry matches;
    private final LoopClock clock;
    private final Stats stats;
    private final OwnedMatches ownedMatches;
    private final StoreCalls calls;
    private final Checkpoints checkpoints;

    /** The matches of this round, each with the address that its clients get. */
    private final Map<Match, String> leaving = new LinkedHashMap<>();

    private List<OwnedMatch> ownedLeaving = List.of();
    private int mostMatches;
    private boolean calling;
    private int turn;

    Handover(
            MatchRegistry matches,
            LoopClock clock,
            Stats stats,
            OwnedMatches ownedMatches,
            StoreCalls calls,
            Checkpoints checkpoints) {
        this.matches = matches;
        this.clock = clock;
        this.stats = stats;
        this.ownedMatches = ownedMatches;
        this.calls = calls;
        this.checkpoints = checkpoints;
    }

    void beginRound(boolean pastLimit) {
        if (calling || !leaving.isEmpty() || matches.isEmpty()) {
            return;
        }
        calling = true;
        calls.once(
                Store::peers,
                peers -> {
                    calling = false;
                    suspendSome(peers, pastLimit);
                },
                () -> calling = false);
    }

    void advance() {
        List<OwnedMatch> all = ownedLeaving;
        if (calling || leaving.isEmpty() || !all.stream().allMatch(Handover::isStored)) {
            return;
        }
        Set<Long> keys = all.stream().map(owned -> owned.key).collect(Collectors.toSet());
        Supplier<List<Piece>> tails = checkpoints.piecesOf(keys);
        calling = true;
        calls.insist(
                store -> {
                    store.write(tails.get());
                    store.release(keys);
                },
                () -> {
                    calling = false;
                    stats.add(Count.MATCHES_HANDED_OVER, all.size());
                    leaving.forEach(Match::evict);
                    leaving.clear();
                    all.forEach(ownedMatches::remove);
                });
    }

    /** The servers that have the match's version take turns. Empty if there is none. */
    String addressFor(Match match, List<Store.Peer> peers) {
        List<Store.Peer> able = peers.stream()
                .filter(peer -> peer.rules().contains(match.rules().label()))
                .toList();
        return able.isEmpty()
                ? ""
                : able.get(Math.floorMod(turn++, able.size())).address();
    }

    private void suspendSome(List<Store.Peer> peers, boolean pastLimit) {
        List<Match> all = matches.all();
        mostMatches = Math.max(mostMatches, all.size());
        int perPeer = 1 + (mostMatches - 1) / ROUNDS_AIMED_AT / Math.max(1, peers.size());
        int most = pastLimit ? all.size() : peers.size() * Math.min(MOST_PER_PEER_AND_ROUND, perPeer);
        for (int i = 0; i < all.size() && leaving.size() < most; i++) {
            Match match = all.get(i);
            String address = match.maySuspend() ? addressFor(match, peers) : "";
            if (match.maySuspend() && (pastLimit || !address.isEmpty())) {
                match.suspend(clock.nowNs());
                leaving.put(match, address);
            }
        }
        ownedLeaving = leaving.keySet().stream()
                .map(match -> Objects.requireNonNull(ownedMatches.find(match.id())))
                .toList();
    }

    private static boolean isStored(OwnedMatch owned) {
        return Objects.requireNonNull(owned.journal).isStored();
    }
}
