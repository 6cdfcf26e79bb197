package dev.fairtick.internal.recovery;

import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.store.Checkpoints;
import dev.fairtick.internal.store.Piece;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.store.StoreCalls;
import dev.fairtick.internal.util.Text;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.slf4j.event.Level;

/**
 * Gives a draining server's matches to the others, a few at a time, so that no player waits behind many handshakes. Each
 * is on trial until a peer has rebuilt it, and otherwise comes back to be played out.
 */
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
    private final Rebuilder rebuilder;
    private final LoopLog log;

    /** The version of each match that is on trial, by its key. */
    private final Map<Long, String> onTrial = new LinkedHashMap<>();

    /** The versions of which a match has come back. Another might pass by chance, and go on under other rules. */
    private final Set<String> playedOut = new HashSet<>();

    /** The matches of this round, each with the address that its clients get. */
    private final Map<Match, String> leaving = new LinkedHashMap<>();

    private List<OwnedMatch> ownedLeaving = List.of();
    private int mostMatches;
    private boolean calling;
    private boolean pastLimit;
    private int turn;

    Handover(
            RecoveryServices services,
            OwnedMatches ownedMatches,
            StoreCalls calls,
            Checkpoints checkpoints,
            Rebuilder rebuilder) {
        matches = services.matches();
        clock = services.clock();
        stats = services.stats();
        log = services.log();
        this.ownedMatches = ownedMatches;
        this.calls = calls;
        this.checkpoints = checkpoints;
        this.rebuilder = rebuilder;
    }

    /** Whether a match may yet come back in time. */
    boolean awaitsTrials() {
        return !pastLimit && !onTrial.isEmpty();
    }

    void beginRound(boolean isPastLimit) {
        pastLimit = isPastLimit;
        if (calling || !leaving.isEmpty() || (matches.isEmpty() && onTrial.isEmpty())) {
            return;
        }
        calling = true;
        List<Long> keys = List.copyOf(onTrial.keySet());
        calls.once(
                store -> Map.entry(keys.isEmpty() ? List.<Store.Trial>of() : store.recall(keys), store.peers()),
                answer -> {
                    calling = false;
                    follow(answer.getKey());
                    suspendSome(answer.getValue());
                },
                () -> calling = false);
    }

    /** Sends a match that has just been created to the server that is to run it. It completes once that one can take it. */
    CompletableFuture<Void> place(Match match, String address) {
        CompletableFuture<Void> gone = new CompletableFuture<>();
        match.suspend(clock.nowNs());
        Objects.requireNonNull(ownedOf(match).journal)
                .whenStored(() -> release(Map.of(match, address), false, () -> gone.complete(null)));
        return gone;
    }

    void advance() {
        if (calling || leaving.isEmpty() || !ownedLeaving.stream().allMatch(OwnedMatch::isStored)) {
            return;
        }
        calling = true;
        release(new LinkedHashMap<>(leaving), !pastLimit, () -> {
            calling = false;
            stats.add(Count.MATCHES_HANDED_OVER, leaving.size());
            leaving.clear();
        });
    }

    private void release(Map<Match, String> addresses, boolean isTrial, Runnable onDone) {
        List<OwnedMatch> all = addresses.keySet().stream().map(this::ownedOf).toList();
        Set<Long> keys = all.stream().map(owned -> owned.key).collect(Collectors.toSet());
        Supplier<List<Piece>> tails = checkpoints.piecesOf(
                keys, all.stream().mapToLong(owned -> owned.batchesBefore).min().orElseThrow());
        calls.insist(
                store -> {
                    store.write(tails.get());
                    store.release(keys, isTrial);
                },
                () -> {
                    if (isTrial) {
                        addresses
                                .keySet()
                                .forEach(match -> onTrial.put(
                                        ownedOf(match).key, match.rules().label()));
                    }
                    addresses.forEach(Match::evict);
                    all.forEach(ownedMatches::remove);
                    onDone.run();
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

    private void follow(List<Store.Trial> trials) {
        Map<Long, String> before = Map.copyOf(onTrial);
        onTrial.clear();
        for (Store.Trial trial : trials) {
            String version = Objects.requireNonNull(before.get(trial.match().key()));
            if (!trial.isBack()) {
                onTrial.put(trial.match().key(), version);
                continue;
            }
            rebuilder.add(trial.match());
            if (playedOut.add(version)) {
                log.line(
                        Level.ERROR,
                        Handover.class,
                        () -> "No other server has rebuilt a match of " + version
                                + ", so this one plays them out until the drain's time limit match="
                                + Text.quote(trial.match().matchId()));
            }
        }
    }

    private void suspendSome(List<Store.Peer> peers) {
        List<Match> all = matches.all();
        mostMatches = Math.max(mostMatches, all.size());
        int perPeer = 1 + (mostMatches - 1) / ROUNDS_AIMED_AT / Math.max(1, peers.size());
        int most = pastLimit ? all.size() : peers.size() * Math.min(MOST_PER_PEER_AND_ROUND, perPeer);
        for (int i = 0; i < all.size() && leaving.size() < most; i++) {
            Match match = all.get(i);
            String address = match.maySuspend() ? addressFor(match, peers) : "";
            if (match.maySuspend()
                    && (pastLimit
                            || (!address.isEmpty()
                                    && match.making() == null
                                    && !playedOut.contains(match.rules().label())))) {
                match.suspend(clock.nowNs());
                leaving.put(match, address);
            }
        }
        ownedLeaving = leaving.keySet().stream().map(this::ownedOf).toList();
    }

    private OwnedMatch ownedOf(Match match) {
        return Objects.requireNonNull(ownedMatches.find(match.id()));
    }
}
