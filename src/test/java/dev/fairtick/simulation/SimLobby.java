package dev.fairtick.simulation;

import dev.fairtick.Limits;
import dev.fairtick.SyncConfig;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.creation.Order;
import dev.fairtick.internal.server.ServerCore;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.lobby.CreatedMatch;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.lobby.MatchSpec;
import dev.fairtick.lobby.NewMatch;
import dev.fairtick.lobby.PlayerRefusedException;
import dev.fairtick.support.Blank;
import dev.fairtick.support.Squad;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A studio's lobby in a scene: its users, its game types, and its hook, which keeps what it has seen. */
final class SimLobby {
    static final int MATCH_MS = 3_000;

    final Scene scene;
    final Map<Long, Double> ratings = new HashMap<>();
    final Set<Long> broke = new HashSet<>();
    /** Each call of the hook, and those that it has accepted. */
    final List<NewMatch> seen = new ArrayList<>();

    final Map<String, NewMatch> accepted = new HashMap<>();
    /** Each player's parameters, by match. */
    final Map<String, Map<Long, Map<String, String>>> parameters = new HashMap<>();

    /** Checks that need every result. */
    final List<Runnable> atTheEnd = new ArrayList<>();

    boolean hasRooms = true;
    boolean hookFails;
    Limits.Builder limits = Limits.builder();
    int oldestClient;
    Consumer<NewMatch> onHook = match -> {};

    SimLobby(long seed, Storage storage) {
        scene = new Scene(seed);
        scene.storage = storage;
    }

    static SimLobby of(Storage storage, MatchQueue... queues) {
        return new SimLobby(1, storage).serve(queues);
    }

    SimLobby serve(MatchQueue... queues) {
        scene.serve(config(queues));
        // The servers of a fleet learn of each other.
        scene.time.pass(1_000);
        return this;
    }

    SyncConfig.Builder config(MatchQueue... queues) {
        Lobby.Builder lobby = Lobby.builder(this::identify).onMatchMade(this::onMatchMade);
        if (hasRooms) {
            lobby.rooms();
        }
        List.of(queues).forEach(lobby::queue);
        return SyncConfig.builder(
                        blank("duel").maxDuration(Duration.ofMillis(MATCH_MS)).build(),
                        blank("long").maxDuration(Duration.ofMinutes(5)).build(),
                        blank("2v2")
                                .realTime(5)
                                .teams(2, 2)
                                .maxDuration(Duration.ofMillis(MATCH_MS))
                                .build(),
                        blank("crowd")
                                .realTime(5)
                                .players(2, 4)
                                .maxDuration(Duration.ofMinutes(5))
                                .build(),
                        blank("open")
                                .players(1, 3)
                                .open((game, applicant) -> true, (game, newcomer) -> {})
                                .maxDuration(Duration.ofSeconds(40))
                                .build(),
                        Squad.withBots()
                                .name("bots")
                                .ticksPerSecond(5)
                                .maxDuration(Duration.ofMillis(MATCH_MS))
                                .build())
                .limits(limits.build())
                .lobby(lobby.build());
    }

    LobbyUser user(long userId) {
        LobbyUser user = scene.visitor(userId).connect();
        scene.until(() -> user.status != null || user.failure != null);
        return user;
    }

    /** The one that has the lobby. */
    SimServer owner() {
        return scene.servers.stream()
                .filter(server -> server.isUp() && server.core.lobby.summary() != null)
                .findAny()
                .orElseThrow();
    }

    MatchResult resultOf(String matchId) {
        scene.until(() -> !resultsOf(matchId).isEmpty());
        return resultsOf(matchId).get(0);
    }

    List<MatchResult> resultsOf(String matchId) {
        return scene.host.results.stream()
                .filter(result -> result.getMatchId().equals(matchId))
                .toList();
    }

    CompletableFuture<CreatedMatch> create(SimServer server, MatchSpec spec) {
        CompletableFuture<CreatedMatch> created = new CompletableFuture<>();
        ServerCore core = server.core;
        Order order = Order.of(spec, core.gameTypes);
        core.loop.post(() ->
                core.creator.create(order).whenComplete((match, failure) -> Futures.settle(created, match, failure)));
        return created;
    }

    private GameType.Builder<Blank, Blank.Member> blank(String name) {
        return Blank.rules(Map.of(
                        "start",
                        game -> game.getPlayers()
                                .forEach(player -> parameters
                                        .computeIfAbsent(game.getMatchId(), id -> new HashMap<>())
                                        .put(player.getUserId(), player.getGameParameters()))))
                .name(name)
                .oldestClient(oldestClient)
                .ticksPerSecond(5)
                .fillTimeout(Duration.ofSeconds(scene.storage == Storage.DATABASE ? 14 : 5));
    }

    private LobbyPlayer identify(String token) {
        if (scene.host.authenticator == SimHost.Hook.FAILING) {
            throw new SimGame.Planned();
        } else if (!token.matches("\\d+") || ratings.getOrDefault(Long.parseLong(token), 0.0) < 0) {
            throw new RejectedException(RejectReason.DENIED, "Who is that?");
        }
        long userId = Long.parseLong(token);
        return LobbyPlayer.of(userId, "<b>" + userId + "\n")
                .rating(ratings.getOrDefault(userId, 1_500.0))
                .parameter("deck", "own");
    }

    private void onMatchMade(NewMatch match) {
        seen.add(match);
        onHook.accept(match);
        for (LobbyPlayer player : match.players()) {
            if (broke.contains(player.getUserId())) {
                throw new PlayerRefusedException(player.getUserId(), "No coins");
            }
        }
        if (hookFails) {
            throw new SimGame.Planned();
        }
        accepted.put(match.matchId(), match);
        scene.time.step(SimProcess.Step.HOST);
    }
}
