package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.Limits;
import dev.fairtick.SyncConfig;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.transport.Scratch;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** A server and its users on a simulated network. */
final class Scene {
    final SimTime time = new SimTime();
    final Map<String, SimGame> games = new HashMap<>();
    /** The faults so far, for whoever has to explain a failure. */
    final List<String> diary = new ArrayList<>();

    final SplittableRandom random;
    SimServer server;

    private final Scratch scratch = new Scratch();
    private int hosts;

    Scene(long seed) {
        random = new SplittableRandom(seed);
    }

    /** With one game type, at a 30 ms tick unless the changes say otherwise. */
    static Scene of(Consumer<GameType.Builder<SimGame, SimGame.Seat>> changes, Limits.Builder limits, boolean withTls) {
        Scene scene = new Scene(1);
        GameType.Builder<SimGame, SimGame.Seat> rules =
                SimGame.rules(scene.games).tick(Duration.ofMillis(30));
        changes.accept(rules);
        scene.serve(SyncConfig.builder(rules.build()).limits(limits.build()), withTls);
        return scene;
    }

    static Scene of(Consumer<GameType.Builder<SimGame, SimGame.Seat>> changes) {
        return of(changes, Limits.builder(), false);
    }

    void serve(SyncConfig.Builder config, boolean withTls) {
        server = new SimServer(time, random, config, withTls);
    }

    Ticket.Builder ticket(String matchId, long userId, int players) {
        return Ticket.builder(matchId, userId)
                .roster(LongStream.rangeClosed(1, players).toArray())
                .issuedAt(Instant.ofEpochMilli(time.epochMillis()));
    }

    ShippedUser shipped(Ticket.Builder ticket) {
        return new ShippedUser(time, random, server, ticket.build(), ++hosts);
    }

    PlainUser plain(Ticket.Builder ticket, PlainUser.Style style) {
        return plain(ticket, style, ++hosts);
    }

    PlainUser plain(Ticket.Builder ticket, PlainUser.Style style, int host) {
        return new PlainUser(time, random, server, ticket.build(), host, style, scratch);
    }

    /** A player of the match "m" for two. */
    ShippedUser shipped(long userId) {
        return shipped(ticket("m", userId, 2));
    }

    PlainUser plain(long userId) {
        return plain(ticket("m", userId, 2), server.hasTls ? PlainUser.Style.CLASSIC : PlainUser.Style.STREAM);
    }

    /** Lets them join, and runs until all have had a state. */
    void start(SimUser... users) {
        Arrays.stream(users).forEach(SimUser::join);
        until(() -> Arrays.stream(users).allMatch(user -> user.state != null));
        time.pass(1_000);
    }

    void note(String fault) {
        diary.add(time.nowMs() + " ms: " + fault);
    }

    void until(BooleanSupplier condition) {
        assertThat(time.passUntil(condition, 600_000))
                .as("it came about in ten minutes")
                .isTrue();
    }

    MatchResult result() {
        until(() -> !server.results.isEmpty());
        return server.results.get(0);
    }

    SimGame.Seat seat(long userId) {
        return games.get("m").seatOf(userId);
    }
}
