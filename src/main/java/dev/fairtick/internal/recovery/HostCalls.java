package dev.fairtick.internal.recovery;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.registry.FinishedMatches;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.internal.util.Text;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes the host's calls to their matches. One that nobody runs yet, as after its placement, is first fetched from the
 * store.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each outcome goes to an answer.
public record HostCalls(MatchRegistry matches, FinishedMatches finished, Recovery recovery, LoopClock clock) {
    private static final long LONGEST_WAIT_NS = 60_000_000_000L;

    public CompletableFuture<String> send(String matchId, String message) {
        return new Call<String>(matchId) {
            @Override
            @Nullable
            CompletableFuture<String> tryHere() {
                Match match = matches.find(matchId);
                return match == null ? null : match.message(message, clock.nowNs());
            }

            @Override
            public void onParked() {
                answer.completeExceptionally(new IllegalStateException("The match is parked"));
            }
        }.start();
    }

    public CompletableFuture<MatchResult> abort(String matchId, String reason) {
        return new Abort(matchId, reason, true).start();
    }

    /** It leaves out those that go to another server before they can be ended. */
    public CompletableFuture<List<MatchResult>> abortAll(String reason) {
        List<CompletableFuture<Optional<MatchResult>>> all = Stream.concat(
                        matches.all().stream().map(Match::id), recovery.unfinishedIds().stream())
                .distinct()
                .toList()
                .stream()
                .map(matchId -> new Abort(matchId, reason, false).start().handle(HostCalls::unlessGone))
                .toList();
        return CompletableFuture.allOf(all.toArray(CompletableFuture<?>[]::new))
                .thenApply(done ->
                        all.stream().flatMap(each -> each.join().stream()).toList());
    }

    private static Optional<MatchResult> unlessGone(@Nullable MatchResult result, @Nullable Throwable failure) {
        if (failure instanceof RejectedException outOfReach) {
            throw outOfReach;
        }
        return Optional.ofNullable(result);
    }

    private abstract class Call<T> implements Recovery.Seeker {
        final CompletableFuture<T> answer = new CompletableFuture<>();

        private final String matchId;

        Call(String matchId) {
            this.matchId = matchId;
        }

        /** Null if the match is not here. */
        abstract @Nullable CompletableFuture<T> tryHere();

        final CompletableFuture<T> start() {
            if (!isTakenHere()) {
                recovery.seek(this, clock.nowNs());
            }
            return answer;
        }

        final boolean isTakenHere() {
            CompletableFuture<T> outcome = tryHere();
            if (outcome != null) {
                outcome.whenComplete(this::onOutcome);
            }
            return outcome != null;
        }

        void onOutcome(@Nullable T value, @Nullable Throwable failure) {
            Futures.settle(answer, value, failure);
        }

        @Override
        public String matchId() {
            return matchId;
        }

        @Override
        public boolean isWaiting() {
            return !answer.isDone();
        }

        @Override
        public void onAnswerable() {
            if (!isTakenHere()) {
                fail("");
            }
        }

        @Override
        public void onElsewhere(String address) {
            fail(address.isEmpty() ? " here" : " here: it is at " + address);
        }

        @Override
        public void onRefused(RejectedException why) {
            answer.completeExceptionally(why);
        }

        private void fail(String where) {
            answer.completeExceptionally(
                    new NoSuchElementException("No match " + Text.quote(matchId) + " is waiting or running" + where));
        }
    }

    private final class Abort extends Call<MatchResult> {
        private final String reason;
        private final boolean isForWholeFleet;
        private @Nullable Long elsewhereSinceNs;

        Abort(String matchId, String reason, boolean isForWholeFleet) {
            super(matchId);
            this.reason = reason;
            this.isForWholeFleet = isForWholeFleet;
        }

        @Override
        @Nullable
        CompletableFuture<MatchResult> tryHere() {
            Match match = matches.find(matchId());
            MatchResult result = elsewhereSinceNs != null ? finished.resultOf(matchId()) : null;
            if (match != null) {
                return match.abort(reason, clock.nowNs());
            }
            return result != null ? CompletableFuture.completedFuture(result) : recovery.abortParked(matchId(), reason);
        }

        @Override
        public @Nullable String abortReason() {
            return isForWholeFleet ? reason : null;
        }

        @Override
        public void onElsewhere(String address) {
            elsewhereSinceNs = elsewhereSinceNs != null ? elsewhereSinceNs : clock.nowNs();
            if (!isForWholeFleet) {
                super.onElsewhere(address);
            } else if (clock.nowNs() - elsewhereSinceNs >= LONGEST_WAIT_NS) {
                answer.completeExceptionally(
                        new TimeoutException("The match's server has been asked to end it, and has yet to settle it"));
            }
        }

        /** A match that goes to another server before it can end here is followed there. */
        @Override
        void onOutcome(@Nullable MatchResult result, @Nullable Throwable failure) {
            if (failure instanceof IllegalStateException && isForWholeFleet && recovery.isShared()) {
                onElsewhere("");
                recovery.seek(this, clock.nowNs());
            } else {
                super.onOutcome(result, failure);
            }
        }

        @Override
        public void onParked() {
            isTakenHere();
        }
    }
}
