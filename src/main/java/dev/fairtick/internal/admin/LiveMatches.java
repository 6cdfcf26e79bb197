package dev.fairtick.internal.admin;

import dev.fairtick.internal.lobby.LobbyServer;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.registry.MatchSummary;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.roster.Roster;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What the console shows of the lobby, and of the matches that are not over. Each call blocks until the loop has
 * answered. For one thread.
 */
public final class LiveMatches {
    private static final int PAGE = 50;
    private static final int SEARCHED_AT_ONCE = 250;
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
    private final LobbyServer lobby;
    private CompletableFuture<?> lastQuestion = CompletableFuture.completedFuture(null);
    private long nextListNs = System.nanoTime();

    LiveMatches(OnLoop loop, LobbyServer lobby) {
        this.lobby = lobby;
        this.loop = loop;
    }

    /** The newest first. The loop only copies references, and then describes one page. */
    HttpResponse list(String filter, int from) {
        return orUnavailable(() -> {
            TimeUnit.NANOSECONDS.sleep(nextListNs - System.nanoTime());
            List<Match> found = new ArrayList<>(ask(MatchRegistry::all));
            nextListNs = System.nanoTime() + Math.min(LONGEST_REST_NS, REST_PER_MATCH_NS * found.size());
            String part = filter.strip().toLowerCase(Locale.ROOT);
            found.removeIf(match -> !match.id().toLowerCase(Locale.ROOT).contains(part));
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

    /** The matches in which someone has a seat now. */
    HttpResponse matchesOf(Person person) {
        return orUnavailable(() -> {
            List<Match> all = List.copyOf(ask(MatchRegistry::all));
            List<MatchSummary> found = new ArrayList<>();
            for (int from = 0; from < all.size() && found.size() < PAGE; from += SEARCHED_AT_ONCE) {
                List<Match> some = all.subList(from, Math.min(all.size(), from + SEARCHED_AT_ONCE));
                found.addAll(ask(matches -> some.stream()
                        .filter(match -> person.fits(match.id())
                                || match.roster().players.stream().anyMatch(player -> person.is(player.entrant())))
                        .limit(PAGE)
                        .map(MatchSummary::of)
                        .toList()));
            }
            return Json.response(
                    200,
                    Json.object(
                            "matches", found.stream().map(LiveMatches::toJson).toList()));
        });
    }

    HttpResponse detail(String matchId) {
        return orUnavailable(
                () -> ask(matches -> Optional.ofNullable(matches.find(matchId)).map(LiveMatches::detailOf))
                        .map(detail -> Json.response(200, detail))
                        .orElseGet(() -> Json.problem(404, "No such match is waiting or running")));
    }

    HttpResponse lobby() {
        return orUnavailable(() -> Json.response(
                200,
                Json.object(
                        "lobby",
                        ask(matches -> Optional.ofNullable(lobby.summary())).orElse(null))));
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

    /** On the loop. It has no seed or token, and of the parameters only the lobby's own. */
    private static Object detailOf(Match match) {
        Settings settings = match.rules().settings();
        Roster roster = match.roster();
        return Json.object(
                "match",
                toJson(MatchSummary.of(match)),
                "tickMs",
                settings.tickNs() / 1e6,
                "allowanceSeconds",
                settings.get(Setting.ALLOWANCE_MS) / 1e3,
                "spectators",
                roster.spectators.stream()
                        .filter(spectator -> spectator.session.isConnected())
                        .count(),
                "applicants",
                roster.applicants.size(),
                "players",
                roster.players.stream()
                        .map(player -> detailOf(
                                player, match.hasBegun() ? match.seats().get(player.seat()) : null, settings))
                        .toList());
    }

    private static Object detailOf(Member player, @Nullable Seat seat, Settings settings) {
        boolean isConnected = player.session.isConnected();
        // No tick tells the seat of a drop while the match waits after an outage.
        String state = seat != null && (seat.hasLeft() || seat.isBotPlaying() || isConnected)
                ? seat.describeState()
                : isConnected ? "connected" : player.hasJoined() ? "disconnected" : "expected";
        return Json.object(
                "userId",
                Long.toString(player.userId),
                "team",
                player.entrant().team(),
                "state",
                state,
                "parameters",
                player.entrant().parameters().entrySet().stream()
                        .filter(each -> each.getKey().startsWith("lobby."))
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)),
                "score",
                seat == null ? 0 : seat.score(),
                "botSeconds",
                seat == null ? 0 : seat.botNs / 1_000_000_000,
                "roundTripMs",
                seat == null ? -1 : seat.roundTripMs(),
                "heldMs",
                player.inputDelayNs() / 1_000_000,
                "allowanceSeconds",
                seat == null ? settings.get(Setting.ALLOWANCE_MS) / 1_000 : seat.secondsLeft());
    }
}
