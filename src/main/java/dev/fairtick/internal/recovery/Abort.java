package dev.fairtick.internal.recovery;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.internal.util.Text;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The host's wish to end a match. One that nobody runs yet, as after its placement, is first fetched from the store. */
@SuppressWarnings("FutureReturnValueIgnored") // Its outcome goes to the result.
public final class Abort implements Recovery.Seeker {
    private final CompletableFuture<MatchResult> result = new CompletableFuture<>();
    private final String matchId;
    private final String reason;
    private final MatchRegistry matches;
    private final Recovery recovery;
    private final LoopClock clock;

    private Abort(String matchId, String reason, MatchRegistry matches, Recovery recovery, LoopClock clock) {
        this.matchId = matchId;
        this.reason = reason;
        this.matches = matches;
        this.recovery = recovery;
        this.clock = clock;
    }

    public static CompletableFuture<MatchResult> run(
            String matchId, String reason, MatchRegistry matches, Recovery recovery, LoopClock clock) {
        Abort abort = new Abort(matchId, reason, matches, recovery, clock);
        if (!abort.endIfHere()) {
            recovery.seek(abort, clock.nowNs());
        }
        return abort.result;
    }

    @Override
    public String matchId() {
        return matchId;
    }

    @Override
    public @Nullable Ticket ticketForNewMatch() {
        return null;
    }

    @Override
    public boolean hasPlayedOnElsewhere() {
        return false;
    }

    @Override
    public boolean isWaiting() {
        return !result.isDone();
    }

    @Override
    public void onAnswerable() {
        if (!endIfHere()) {
            onElsewhere("");
        }
    }

    @Override
    public void onElsewhere(String address) {
        result.completeExceptionally(new NoSuchElementException("No match " + Text.quote(matchId)
                + " is waiting or running" + (address.isEmpty() ? "" : " here: it is at " + address)));
    }

    @Override
    public void onRefused(RejectedException why) {
        result.completeExceptionally(why);
    }

    @Override
    public void onParked() {
        endIfHere();
    }

    private boolean endIfHere() {
        Match match = matches.find(matchId);
        List<CompletableFuture<MatchResult>> ended = match != null
                ? List.of(match.abort(reason, clock.nowNs()))
                : recovery.abortParked(matchId::equals, reason);
        ended.forEach(end -> end.whenComplete((value, failure) -> Futures.settle(result, value, failure)));
        return !ended.isEmpty();
    }
}
