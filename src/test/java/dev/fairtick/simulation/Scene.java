package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.Limits;
import dev.fairtick.SyncConfig;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.transport.Scratch;
import java.net.InetAddress;
import java.net.InetSocketAddress;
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
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Servers and their users on a simulated network. */
final class Scene implements SimPoller.Network {
    /** It is large, and holds nothing between two calls. */
    private static final ThreadLocal<Scratch> SCRATCH = ThreadLocal.withInitial(Scratch::new);

    final SimTime time = new SimTime();
    final Map<String, SimGame> games = new HashMap<>();
    /** The faults so far, for whoever has to explain a failure. */
    final List<String> diary = new ArrayList<>();

    final Map<Fault, Long> reached = new HashMap<>();

    final SplittableRandom random;
    final SimHost host;
    final SimClock databaseClock = new SimClock(time);
    final SimDatabase database;
    final List<SimServer> servers = new ArrayList<>();
    final Scratch scratch = SCRATCH.get();
    /** The first. */
    SimServer server;

    Storage storage = Storage.NONE;
    boolean isDevelopment;
    /** For machines that are made from now on. */
    boolean hasSkewedClocks;
    /** How often a game has been restored from a snapshot. */
    int restores;

    Consumer<SimServer> afterCycle = server -> {};

    private final Map<String, TickTimes> ticks = new HashMap<>();
    private int hosts;

    Scene(long seed) {
        random = new SplittableRandom(seed);
        host = new SimHost(time, random);

        database = new SimDatabase(databaseClock, random);
    }

    /** With one game type, at a 30 ms tick unless the changes say otherwise. */
    static Scene of(Consumer<GameType.Builder<SimGame, SimGame.Seat>> changes, Limits.Builder limits, boolean withTls) {
        Scene scene = new Scene(1);
        scene.host.hasTls = withTls;
        scene.serve(SyncConfig.builder(scene.type(changes)).limits(limits.build()));
        return scene;
    }

    static Scene of(Storage storage, Consumer<GameType.Builder<SimGame, SimGame.Seat>> changes) {
        Scene scene = new Scene(1);
        scene.storage = storage;
        scene.serve(SyncConfig.builder(scene.type(changes)));
        return scene;
    }

    static Scene of(Consumer<GameType.Builder<SimGame, SimGame.Seat>> changes) {
        return of(changes, Limits.builder(), false);
    }

    GameType<SimGame> type(Consumer<GameType.Builder<SimGame, SimGame.Seat>> changes) {
        GameType.Builder<SimGame, SimGame.Seat> rules = SimGame.rules(this).tick(Duration.ofMillis(30));
        changes.accept(rules);
        return rules.build();
    }

    void serve(SyncConfig.Builder config) {
        for (int number = 0; number < storage.servers(); number++) {
            servers.add(new SimServer(this, number));
            configure(servers.get(number), config);
            servers.get(number).start();
        }
        server = servers.get(0);
    }

    SimClock newClock() {
        SimClock clock = new SimClock(time);
        if (hasSkewedClocks) {
            clock.skew(random);
        }
        return clock;
    }

    /** For the server's next start. */
    void configure(SimServer which, SyncConfig.Builder config) {
        which.config = storage.configure(host.plugInto(config), which.address);
    }

    @Override
    public SimDatagramPort portAt(InetSocketAddress address) {
        return servers.stream()
                .filter(each -> each.address.equals(address.getAddress()))
                .findAny()
                .orElseThrow()
                .poller
                .datagrams;
    }

    @Override
    public boolean offer(InetSocketAddress address, SimChannel serverSide) {
        return servers.stream()
                .anyMatch(each -> each.address.equals(address.getAddress()) && each.poller.offer(serverSide));
    }

    /** Every server's address, beginning with any. */
    InetAddress[] addresses() {
        int first = servers.size() == 1 ? 0 : random.nextInt(servers.size());
        return IntStream.range(0, servers.size())
                .mapToObj(i -> servers.get((first + i) % servers.size()).address)
                .toArray(InetAddress[]::new);
    }

    long count(Count count) {
        return servers.stream().mapToLong(each -> each.count(count)).sum();
    }

    SimServer ownerOf(String matchId) {
        return servers.stream()
                .filter(each -> each.isUp() && !each.process.isStalled() && each.core.matches.find(matchId) != null)
                .findAny()
                .orElse(null);
    }

    Ticket.Builder ticket(String matchId, long userId, int players) {
        return Ticket.builder(matchId, userId)
                .roster(LongStream.rangeClosed(1, players).toArray())
                .issuedAt(Instant.ofEpochMilli(time.epochMillis()));
    }

    ShippedUser shipped(Ticket.Builder ticket) {
        return new ShippedUser(this, ticket.build(), ++hosts);
    }

    PlainUser plain(Ticket.Builder ticket, PlainUser.Style style) {
        return plain(ticket, style, ++hosts);
    }

    PlainUser plain(Ticket.Builder ticket, PlainUser.Style style, int device) {
        return new PlainUser(this, ticket.build(), device, style);
    }

    LobbyUser visitor(long userId) {
        return new LobbyUser(this, userId, ++hosts);
    }

    /** A player of the match "m" for two. */
    ShippedUser shipped(long userId) {
        return shipped(ticket("m", userId, 2));
    }

    PlainUser plain(long userId) {
        return plain(ticket("m", userId, 2), host.hasTls ? PlainUser.Style.CLASSIC : PlainUser.Style.STREAM);
    }

    /** Lets them join, and runs until all have had a state. */
    void start(SimUser... users) {
        Arrays.stream(users).forEach(SimUser::join);
        until(() -> Arrays.stream(users).allMatch(user -> user.state != null));
        time.pass(1_000);
    }

    /** Kills the first server, and starts it again at once. */
    void restart() {
        server.kill();
        server.start();
    }

    TickTimes ticksOf(String matchId) {
        return ticks.computeIfAbsent(matchId, id -> new TickTimes());
    }

    <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    <T> T any(T[] choices) {
        return choices[random.nextInt(choices.length)];
    }

    void note(Fault fault, String detail) {
        reached.merge(fault, 1L, Long::sum);
        note(fault.label() + " " + detail);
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
        until(() -> !host.results.isEmpty());
        return host.results.get(0);
    }

    SimGame.Seat seat(long userId) {
        return games.get("m").seatOf(userId);
    }
}
