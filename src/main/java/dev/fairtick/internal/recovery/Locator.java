package dev.fairtick.internal.recovery;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.registry.FinishedMatches;
import dev.fairtick.internal.registry.GameTypes;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.store.StoreCalls;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Finds the match that a login names, and makes it this server's if it can. The login waits meanwhile. */
final class Locator {
    /** Beyond the lease, for which a dead server keeps its matches. */
    private static final long LONGEST_WAIT_NS = 15_000_000_000L;

    private static final long ASK_AGAIN_NS = 1_000_000_000;

    private static final class Search {
        final List<Recovery.Seeker> logins = new ArrayList<>(2);
        long beganNs;
        boolean asking;
        boolean inDoubt;
        long askedNs;

        Search(long beganNs) {
            this.beganNs = beganNs;
        }
    }

    private final MatchRegistry matches;
    private final FinishedMatches finished;
    private final GameTypes gameTypes;
    private final OwnedMatches ownedMatches;
    private final Rebuilder rebuilder;
    private final StoreCalls calls;
    private final LongSupplier keys;
    private final LongSupplier forgottenUpToMillis;
    private final LoopClock clock;
    private final long longestWaitNs;

    /** Oldest first. */
    private final Map<String, Search> searches = new LinkedHashMap<>();

    Locator(RecoveryServices services, OwnedMatches ownedMatches, Rebuilder rebuilder, StoreCalls calls, Store store) {
        matches = services.matches();
        finished = services.finished();
        gameTypes = services.gameTypes();
        keys = services.keys();
        clock = services.clock();
        this.ownedMatches = ownedMatches;
        this.rebuilder = rebuilder;
        this.calls = calls;
        longestWaitNs = LONGEST_WAIT_NS + store.leaseNs();
        forgottenUpToMillis = store::forgottenUpToMillis;
        finished.noteForgotten(store.forgottenUpToMillis());
    }

    void seek(Recovery.Seeker login) {
        enlist(login);
        look(login.matchId());
    }

    /** Answers the match's logins if that is possible now, and otherwise sees to it that it will be. */
    void look(String matchId) {
        Search search = searches.get(matchId);
        if (search == null || search.asking) {
            return;
        }
        search.logins.removeIf(login -> !login.isWaiting());
        OwnedMatch owned = ownedMatches.find(matchId);
        if (owned != null && owned.ending != null && !matches.canAnswer(matchId) && matches.find(matchId) == null) {
            finished.add(owned.ending, clock.nowNs());
        }
        if (search.logins.isEmpty() || matches.canAnswer(matchId)) {
            answer(matchId, Recovery.Seeker::onAnswerable);
        } else if (owned != null) {
            rebuilder.hurry(owned);
        } else {
            ask(matchId, search);
        }
    }

    void sweep(long nowNs) {
        boolean probed = false;
        for (Map.Entry<String, Search> entry : new LinkedHashMap<>(searches).entrySet()) {
            Search search = entry.getValue();
            // Matches in doubt mostly share one cause, so one of them can ask for all.
            boolean isDue = !search.inDoubt || !probed || nowNs - search.askedNs >= ASK_AGAIN_NS;
            probed |= search.inDoubt;
            OwnedMatch owned = ownedMatches.find(entry.getKey());
            if (owned != null && owned.isParked) {
                search.beganNs = nowNs;
                search.logins.stream().filter(Recovery.Seeker::isWaiting).forEach(Recovery.Seeker::onParked);
            } else if (nowNs - search.beganNs >= longestWaitNs) {
                List.copyOf(search.logins).stream()
                        .filter(Recovery.Seeker::isWaiting)
                        .forEach(Recovery.Seeker::onUnavailable);
            }
            if (isDue) {
                look(entry.getKey());
            }
        }
    }

    void abandon() {
        List.copyOf(searches.keySet()).forEach(matchId -> answer(matchId, Recovery.Seeker::onUnavailable));
    }

    private void ask(String matchId, Search search) {
        boolean hasRoom = matches.refusalOfNewMatches() == null;
        Rules rules = search.logins.stream()
                .map(Recovery.Seeker::ticketForNewMatch)
                .filter(Objects::nonNull)
                .map(gameTypes::forNewMatch)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        Store.Claim claim = rules == null || !hasRoom ? null : new Store.Claim(keys.getAsLong(), rules.label());
        int room = rebuilder.reserve(hasRoom ? 1 : 0);
        int asked = search.logins.size();
        search.asking = true;
        search.askedNs = clock.nowNs();
        String abortReason = search.logins.stream()
                .map(Recovery.Seeker::abortReason)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        calls.once(
                store -> {
                    Store.Location location = store.locate(matchId, claim, room > 0);
                    if (abortReason != null && location instanceof Store.Elsewhere) {
                        store.askToAbort(matchId, abortReason);
                    }
                    return location;
                },
                location -> {
                    rebuilder.unreserve(room);
                    boolean wasInDoubt = search.inDoubt;
                    search.asking = false;
                    search.inDoubt = location instanceof Store.InDoubt;
                    // A login that came meanwhile may be one that can begin the match.
                    if (location instanceof Store.Absent && search.logins.size() > asked) {
                        look(matchId);
                    } else {
                        found(matchId, location, claim);
                    }
                    if (wasInDoubt && !search.inDoubt && abortReason == null) {
                        endDoubts();
                    }
                },
                () -> {
                    rebuilder.unreserve(room);
                    answer(matchId, Recovery.Seeker::onUnavailable);
                });
    }

    private void found(String matchId, Store.Location location, Store.@Nullable Claim claim) {
        if (location instanceof Store.Here here && ownedMatches.find(matchId) == null) {
            finished.noteForgotten(forgottenUpToMillis.getAsLong());
            if (claim != null && claim.key() == here.key()) {
                begin(ownedMatches.add(matchId, here.key()));
            } else {
                rebuilder.add(new Store.Owned(matchId, here.key()));
                look(matchId);
            }
        } else if (location instanceof Store.Finished over) {
            tellResult(matchId, over.summary());
        } else if (location instanceof Store.Elsewhere elsewhere) {
            answer(matchId, login -> {
                login.onElsewhere(elsewhere.address());
                if (login.abortReason() != null) {
                    // Its server will end it, and there is no hurry to learn the result.
                    Search next = enlist(login);
                    next.inDoubt = true;
                    next.askedNs = clock.nowNs();
                }
            });
        } else if (location instanceof Store.Absent) {
            answer(matchId, Recovery.Seeker::onAnswerable);
        }
    }

    private void tellResult(String matchId, byte[] summary) {
        try {
            finished.add(Ending.fromSummary(summary), clock.nowNs());
        } catch (IllegalArgumentException damaged) {
            answer(
                    matchId,
                    login -> login.onRefused(new RejectedException(
                            RejectReason.NO_SUCH_MATCH,
                            "The match is over, and what was kept of its result is damaged")));
            return;
        }
        answer(matchId, Recovery.Seeker::onAnswerable);
    }

    private void begin(OwnedMatch owned) {
        owned.claimed = true;
        Search search = Objects.requireNonNull(searches.get(owned.matchId));
        search.logins.sort(Comparator.comparing(login -> login.ticketForNewMatch() == null));
        answer(owned.matchId, Recovery.Seeker::onAnswerable);
        if (owned.claimed) {
            ownedMatches.retire(owned);
        }
    }

    private void endDoubts() {
        new LinkedHashMap<>(searches).forEach((matchId, search) -> {
            if (search.inDoubt) {
                search.inDoubt = false;
                look(matchId);
            }
        });
    }

    private void answer(String matchId, Consumer<Recovery.Seeker> answer) {
        Search search = searches.remove(matchId);
        for (Recovery.Seeker login : search == null ? List.<Recovery.Seeker>of() : search.logins) {
            Match match = matches.find(matchId);
            if (login.isWaiting() && match != null && match.isLeaving()) {
                // The login before this one has ended it, with a forfeit that it had sent ahead.
                enlist(login);
            } else if (login.isWaiting()) {
                answer.accept(login);
            }
        }
    }

    private Search enlist(Recovery.Seeker login) {
        Search search = searches.computeIfAbsent(login.matchId(), id -> new Search(clock.nowNs()));
        search.logins.add(login);
        return search;
    }
}
