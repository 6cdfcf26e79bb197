package dev.fairtick.internal.admin;

import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.registry.MatchDetail;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.registry.MatchSummary;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;

/** What the console shows of the matches that are not over. Each call blocks until the loop has answered. For one thread. */
public final class LiveMatches {
    private static final int PAGE = 50;
    private static final long PATIENCE_MS = 2_000;

    /** However many visitors there are, the loop gets no more questions than this allows. */
    private static final long BETWEEN_QUESTIONS_MS = 20;

    /** A list costs the loop time for each match, so the more there are, the longer the next list waits. */
    private static final long REST_PER_MATCH_NS = 100_000;

    private static final long LONGEST_REST_NS = 500_000_000;

    /** Runs a task on the loop, unless that has ended. */
    public interface OnLoop {
        void post(Consumer<MatchRegistry> task);
    }

    private final OnLoop loop;
    private CompletableFuture<?> lastQuestion = CompletableFuture.completedFuture(null);
    private long nextListNs = System.nanoTime();

    LiveMatches(OnLoop loop) {
        this.loop = loop;
    }

    /** The newest first. The loop only copies references, and then describes one page. */
    HttpResponse list(String filter, int from) {
        return orUnavailable(() -> {
            TimeUnit.NANOSECONDS.sleep(nextListNs - System.nanoTime());
            List<Match> found = new ArrayList<>(ask(MatchRegistry::all));
            nextListNs = System.nanoTime() + Math.min(LONGEST_REST_NS, REST_PER_MATCH_NS * found.size());
            found.removeIf(match -> !match.id().contains(filter));
            Collections.reverse(found);
            int first = Math.min(from, Math.max(0, found.size() - 1) / PAGE * PAGE);
            List<Match> page = found.subList(first, Math.min(found.size(), first + PAGE));
            List<MatchSummary> shown =
                    ask(matches -> page.stream().map(MatchSummary::of).toList());
            List<Result> recent = ask(MatchRegistry::recentResults);
            return Json.response(
                    200,
                    Json.object(
                            "total",
                            found.size(),
                            "from",
                            first,
                            "page",
                            PAGE,
                            "matches",
                            shown.stream().map(LiveMatches::toJson).toList(),
                            "finished",
                            recent.stream()
                                    .map(result -> Json.object(
                                            "id",
                                            result.matchId(),
                                            "gameType",
                                            result.gameType(),
                                            "outcome",
                                            result.outcome(),
                                            "endedAt",
                                            result.endedAt()))
                                    .toList()));
        });
    }

    HttpResponse detail(String matchId) {
        return orUnavailable(
                () -> ask(matches -> Optional.ofNullable(matches.find(matchId)).map(MatchDetail::of))
                        .map(detail -> Json.response(200, toJson(detail)))
                        .orElseGet(() -> Json.problem(404, "No such match is waiting or running")));
    }

    private <T> T ask(Function<MatchRegistry, T> question)
            throws InterruptedException, ExecutionException, TimeoutException {
        // So that questions do not pile up for a loop that is stuck.
        lastQuestion.exceptionally(failure -> null).get(PATIENCE_MS, TimeUnit.MILLISECONDS);
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(BETWEEN_QUESTIONS_MS));
        CompletableFuture<MatchRegistry> onLoop = new CompletableFuture<>();
        CompletableFuture<T> answer = onLoop.thenApply(question);
        lastQuestion = answer;
        loop.post(onLoop::complete);
        return answer.get(PATIENCE_MS, TimeUnit.MILLISECONDS);
    }

    private static HttpResponse orUnavailable(Callable<HttpResponse> asking) {
        try {
            return asking.call();
        } catch (InterruptedException closing) {
            Thread.currentThread().interrupt();
            return Json.problem(503, "The server is closing");
        } catch (TimeoutException stuck) {
            return Json.problem(503, "The loop does not answer");
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    private static Object toJson(MatchSummary match) {
        return Json.object(
                "id",
                match.matchId(),
                "gameType",
                match.gameType(),
                "state",
                !match.started() ? "waiting" : match.paused() ? "paused" : "running",
                "tick",
                match.tickCounter(),
                "players",
                match.userIds().size());
    }

    private static Object toJson(MatchDetail detail) {
        return Json.object(
                "match",
                toJson(detail.match()),
                "tickMs",
                detail.tickNs() / 1e6,
                "allowanceSeconds",
                detail.allowanceMs() / 1e3,
                "spectators",
                detail.spectators(),
                "applicants",
                detail.applicants(),
                "players",
                detail.players().stream()
                        .map(player -> Json.object(
                                "userId",
                                Long.toString(player.userId()),
                                "team",
                                player.team(),
                                "state",
                                player.state(),
                                "score",
                                player.score(),
                                "roundTripMs",
                                player.roundTripMs(),
                                "heldMs",
                                player.heldMs(),
                                "allowanceSeconds",
                                player.allowanceSeconds()))
                        .toList());
    }
}
