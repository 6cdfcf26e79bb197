package dev.fairtick.simulation;

import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.client.LobbyClient;
import dev.fairtick.client.LobbyStatus;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.match.MatchPhase;
import dev.fairtick.lobby.NewMatch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * One person in the lobby's simulation, across their page's reloads. They act at random, and note each promise that is
 * broken to them.
 */
final class LobbyPlayerBot {
    /** The lobby keeps a place for a minute. */
    private static final long LONG_ABSENCE_MS = 50_000;

    final List<String> wrongs = new ArrayList<>();
    final List<LobbyUser.Stay> stays = new ArrayList<>();
    final List<CompletableFuture<?>> requests = new ArrayList<>();
    LobbyUser device;

    private final SimLobby lobby;
    private final Scene scene;
    private final long userId;
    private final List<LobbyPlayerBot> everyone;
    private final Map<String, Long> counts;
    /** Whether a match may come. */
    private boolean wants;
    /** The latest status, while nothing has happened that may end their wait or take their room. */
    private LobbyStatus waiting;

    private int noticesWhileWaiting;
    private String room;
    private long lostAtMs = -1;

    LobbyPlayerBot(SimLobby lobby, long userId, List<LobbyPlayerBot> everyone, Map<String, Long> counts) {
        this.lobby = lobby;
        this.userId = userId;
        this.everyone = everyone;
        this.counts = counts;
        scene = lobby.scene;
        lobby.ratings.put(userId, 1_500.0 + scene.random.nextInt(40));
        open();
    }

    void act() {
        LobbyStatus status = device.status;
        LobbyUser.Stay stay = device.stays.isEmpty() ? null : device.stays.get(device.stays.size() - 1);
        int dice = scene.random.nextInt(100);
        if (dice < 3) {
            count("reloads");
            device.vanish(scene.random.nextBoolean());
            open();
        } else if (dice < 6) {
            device.route.cut(scene.random.nextBoolean(), scene.random.nextBoolean());
        } else if (stay != null && !stay.isDone()) {
            if (dice < 16 && stay.start != null) {
                stay.client.forfeit();
            }
        } else if (status != null && requests.stream().allMatch(CompletableFuture::isDone)) {
            requests.add(ask(device.client, status, dice));
        }
    }

    private CompletableFuture<?> ask(LobbyClient client, LobbyStatus status, int dice) {
        if (status.state() == LobbyStatus.State.OFFERED && dice < 85) {
            count("accepts");
            return client.accept();
        } else if (dice < 14) {
            waiting = null;
            return client.cancel().thenAccept(match -> {
                wants &= match.isPresent();
                count(match.isPresent() ? "cancels that came too late" : "cancels that won");
            });
        } else if (dice < 26) {
            return changeRoom(client, status);
        } else if (status.state() != LobbyStatus.State.IDLE) {
            return CompletableFuture.completedFuture(null);
        }
        wants = true;
        return status.room().isEmpty()
                ? client.queue(scene.any(List.of("gold", "gold", "offer", "2v2", "open")))
                : status.room().orElseThrow().code().hashCode() % 2 == 0 ? client.ready() : client.queue("2v2");
    }

    private CompletableFuture<?> changeRoom(LobbyClient client, LobbyStatus status) {
        waiting = null;
        room = null;
        Optional<LobbyStatus.Room> other = everyone.stream()
                .flatMap(bot -> Stream.ofNullable(bot.device.status))
                .flatMap(theirs -> theirs.room().stream())
                .filter(theirs -> theirs.members().size() == 1)
                .findFirst();
        return status.room().isPresent()
                ? client.leaveRoom()
                : (other.isPresent() ? client.joinRoom(other.get().code()) : client.createRoom("duel", ""))
                        .thenAccept(entered -> room = entered.code());
    }

    private void open() {
        requests.clear();
        waiting = null;
        room = null;
        device = scene.visitor(userId);
        device.route.oneWayMs = 2 + scene.random.nextInt(80);
        device.showsUp = scene.random.nextInt(12) > 0;
        device.onStatus = this::onStatus;
        device.onMatch = this::onMatch;
        device.onEvent =
                event -> lostAtMs = event == ConnectionEvent.LOST && lostAtMs < 0 ? scene.time.nowMs() : lostAtMs;
        device.connect();
    }

    private void onStatus(LobbyStatus status) {
        if (lostAtMs >= 0 && scene.time.nowMs() - lostAtMs > LONG_ABSENCE_MS) {
            waiting = null;
            room = null;
        }
        boolean isBack = lostAtMs >= 0 && device.events.get(device.events.size() - 1) == ConnectionEvent.RESYNCED;
        lostAtMs = -1;
        require(room == null || status.room().map(LobbyStatus.Room::code).equals(Optional.of(room)), "lost their room");
        if (room != null && isBack) {
            count("rooms brought back");
        }
        LobbyStatus before = waiting;
        if (status.state() == LobbyStatus.State.IDLE && before != null) {
            int notices = noticesWhileWaiting;
            LobbyUser asking = device;
            String lastMatchId = stays.isEmpty() ? "" : stays.get(stays.size() - 1).matchId;
            boolean wasInMatch = !before.matchId().isEmpty() || device.events.contains(ConnectionEvent.RESYNCED);
            // A notice may follow its status, and a result may reach the host much later.
            lobby.atTheEnd.add(() -> require(
                    asking.notices.size() > notices
                            || asking.process.isDead()
                            || (wasInMatch && hasHadTheirMatch(lastMatchId))
                            || asking.events.contains(ConnectionEvent.RESYNCED) && hasBeenTurnedAway(),
                    "lost their place after " + before));
        } else if (before != null && status.state() == LobbyStatus.State.WAITING) {
            require(
                    status.waited().compareTo(before.waited()) >= 0,
                    "lost their wait: " + before + " and then " + status);
            count(isBack ? "places brought back" : before.matchId().isEmpty() ? "" : "sent back by a match");
        }
        noticesWhileWaiting = device.notices.size();
        boolean isAlone = status.room().isEmpty() && requests.stream().allMatch(CompletableFuture::isDone);
        waiting = !isAlone
                        || status.state() == LobbyStatus.State.IDLE
                        || (status.state() == LobbyStatus.State.IN_MATCH && before == null)
                ? null
                : status;
        if (waiting != null && status.state() == LobbyStatus.State.IN_MATCH) {
            waiting = new LobbyStatus(
                    userId,
                    status.state(),
                    "",
                    before.waited(),
                    Duration.ZERO,
                    List.of(),
                    Optional.empty(),
                    status.matchId());
        }
    }

    /** The notice of it is lost with a server. */
    private boolean hasBeenTurnedAway() {
        return lobby.seen.stream()
                .anyMatch(match -> !lobby.accepted.containsKey(match.matchId())
                        && match.players().stream().anyMatch(player -> player.getUserId() == userId));
    }

    private boolean hasHadTheirMatch(String matchId) {
        // With no journal, a server that has stopped may have logged the result.
        return (scene.server.stopped && lobby.resultsOf(matchId).isEmpty())
                || lobby.resultsOf(matchId).stream()
                        .anyMatch(result -> result.getTicks() > 0
                                || result.getPlayers().stream()
                                        .anyMatch(player -> player.getUserId() == userId
                                                && player.getQuitReason() != QuitReason.NONE));
    }

    private void onMatch(LobbyUser.Stay stay) {
        NewMatch accepted = lobby.accepted.get(stay.matchId);
        boolean isAgain = stays.stream().anyMatch(earlier -> earlier.matchId.equals(stay.matchId));
        require(wants || isAgain, "got a match after a cancel that won");
        require(
                accepted != null
                        && (accepted.gameType().equals("open")
                                || accepted.players().stream().anyMatch(player -> player.getUserId() == userId)),
                "heard of a match that the host has not accepted");
        count(
                isAgain
                        ? "led back"
                        : accepted == null
                                ? ""
                                : "matches of " + (accepted.queue().isEmpty() ? "rooms" : accepted.queue()));
        for (LobbyUser.Stay earlier : stays) {
            SimServer owner = earlier.matchId.equals(stay.matchId) ? null : scene.ownerOf(earlier.matchId);
            Match match = owner == null || !owner.reachesDatabase ? null : owner.core.matches.find(earlier.matchId);
            require(
                    match == null
                            || match.phase() != MatchPhase.RUNNING
                            // A promised seat lapses by the clock.
                            || (match.rules().settings().isOpen()
                                    && scene.diary.stream().anyMatch(fault -> fault.contains("_FORWARD")))
                            || !match.roster().holders().contains(userId),
                    "is in two matches");
        }
        stays.add(stay);
    }

    private void count(String what) {
        if (!what.isEmpty()) {
            counts.merge(what, 1L, Long::sum);
        }
    }

    private void require(boolean holds, String otherwise) {
        if (!holds) {
            wrongs.add(scene.time.nowMs() + " ms: user " + userId + " " + otherwise);
        }
    }
}
