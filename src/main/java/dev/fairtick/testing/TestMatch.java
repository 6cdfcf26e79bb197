package dev.fairtick.testing;

import dev.fairtick.auth.Ticket;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.journal.StoredMatch;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.match.Rebuild;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.roster.ServerTrouble;
import dev.fairtick.internal.server.Engine;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Mistakes;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Scrutiny;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Check;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * One match whose clock a test steps. For one thread.
 *
 * <pre>{@code
 * var match = TestMatch.builder(ScoreRace.TYPE).seed(7).start();
 * match.getPlayer(1).send(PlayerInput.of(out, 5));
 * match.step();
 * assertEquals(5, match.getPlayer(2).getLast(GameState.class).opponentScore());
 * }</pre>
 *
 * <p>When the game throws, the call that ran the tick throws an {@link IllegalStateException} with that cause.
 * The match is then as it would be on a server, so if the throw only put a player out, a test can step on.
 *
 * @param <G> the game's class
 */
public final class TestMatch<G extends Game<?>> {
    private static final String MATCH_ID = "test-match";

    final Agenda agenda = new Agenda();
    final Scrutiny scrutiny = new Scrutiny();
    final Random jitter;

    final Rules rules;

    private final TestHost host;
    private final int[] teams;
    private final Map<String, String> parameters;
    /** In the order of their coming, without those that are gone. */
    private final Set<TestClient> clients = new LinkedHashSet<>();

    private final Map<Long, TestClient> players = new TreeMap<>();
    private final TestJournal journal;

    private final ReplayCheck replayCheck = new ReplayCheck();
    private long ticketsIssued;
    private long highestUserId;
    private Engine engine;
    private Match match;

    private TestMatch(Builder<G> builder) {
        rules = builder.rules;
        teams = builder.teams;
        jitter = new Random(builder.seed);
        parameters = Map.copyOf(builder.parameters);
        host = new TestHost(builder.seed, builder.hostService, builder.recording);
        journal = new TestJournal(host::onEnded);
        engine = newEngine();
        highestUserId = teams.length;
        for (long userId = 1; userId <= teams.length; userId++) {
            TestClient player = new TestClient(this, ticketOnRoster(userId).build());
            players.put(userId, builder.noShows.contains(userId) ? player : connect(player));
        }
        match = Objects.requireNonNull(engine.matches().find(MATCH_ID));
        while (!match.hasBegun() && !isOver()) {
            step();
        }
    }

    /** Begins a match of the game type's least number of players, with seed 0. */
    public static <G extends Game<?>> Builder<G> builder(GameType<G> gameType) {
        return new Builder<>(gameType);
    }

    /** The game, whose state a test may read and arrange between ticks, except through calls that need a hook. */
    @SuppressWarnings("unchecked") // The game type's supplier made it.
    public G getGame() {
        return (G) Objects.requireNonNull(match.game());
    }

    /** A player's latest client. Those who begin the match have the user ids from 1, in the order of the roster. */
    public TestClient getPlayer(long userId) {
        TestClient player = players.get(userId);
        if (player == null) {
            throw new IllegalArgumentException("The players' user ids are " + players.keySet() + ", not " + userId);
        }
        return player;
    }

    /**
     * Connects a user to an open match with a new ticket. The next step puts them to the game. They may have played before.
     *
     * @param parameters the ticket's, beside those of every ticket
     * @throws dev.fairtick.auth.RejectedException if the match is full or not open
     */
    public TestClient addPlayer(long userId, int team, Map<String, String> parameters) {
        Ticket.Builder ticket = ticket(userId).team(team, userId);
        parameters.forEach(ticket::parameter);
        players.put(userId, connect(new TestClient(this, ticket.build())));
        return getPlayer(userId);
    }

    /** As {@link #addPlayer(long, int, Map)}, with the next user id, and no team named. */
    public TestClient addPlayer() {
        return addPlayer(nextUserId(), 0, Map.of());
    }

    /** Connects a new spectator. */
    public TestClient addSpectator() {
        return connect(
                new TestClient(this, ticketOnRoster(nextUserId()).spectator().build()));
    }

    /** Runs one tick, unless the match is over. */
    public void step() {
        step(1);
    }

    /** Runs this many ticks, or until the match is over. */
    public void step(int ticks) {
        for (int i = 0; i < Check.range("ticks", ticks, 0, Integer.MAX_VALUE) && !isOver(); i++) {
            agenda.runUntil(() -> match.dueNs());
            long nowNs = match.dueNs();
            agenda.nowNs = nowNs;
            host.nowMillis = nowNs / 1_000_000;
            clients.forEach(TestClient::keepAlive);
            scrutiny.during(() -> match.run(nowNs));
            // A test steps through quiet ticks too.
            match.wake(nowNs);
            replayCheck.addTick(scrutiny.takeOutputs());
            journal.store(nowNs);
            if (isOver()) {
                clients.forEach(TestClient::receiveAll);
            }
            List.copyOf(clients).forEach(TestClient::settleRequests);
            clients.removeIf(TestClient::isGone);
            host.requireNoFault(() -> getGame().getTickCounter());
        }
    }

    /** Runs an action after this much of the match's time, in the step that passes it. It may fall between two ticks. */
    public void after(Duration delay, Runnable action) {
        Check.millis("A delay", delay, 0, Integer.MAX_VALUE);
        agenda.at(agenda.nowNs + delay.toNanos(), Objects.requireNonNull(action, "action"));
    }

    /** Runs as many ticks as last this long, rounded up, or until the match is over. */
    public void step(Duration duration) {
        long tickNs = rules.settings().tickNs();
        step(Math.toIntExact((duration.toNanos() + tickNs - 1) / tickNs));
    }

    /**
     * Rebuilds the match from its events, as a server with a journal does after a crash. {@link #getGame} is then a new
     * object. The clients that were connected connect again, and what they had sent since the last step is lost.
     *
     * @throws IllegalStateException if the game does not come out the same, naming the first tick that differs. The
     *     match is then as it was.
     */
    public void crashAndRecover() {
        requireRunning();
        replayCheck.requireSameOrderInEveryJvm(match.game());
        StoredMatch stored = readJournal();
        Engine next = newEngine();
        Rebuild rebuild = rebuild(next.matches(), stored, StoredMatch.NO_SNAPSHOT);
        if (stored.snapshot() != StoredMatch.NO_SNAPSHOT) {
            rebuild = rebuild(next.matches(), stored, stored.snapshot());
        }
        List<TestClient> connected =
                clients.stream().filter(TestClient::isConnected).toList();
        clients.forEach(TestClient::drop);
        match.evict("");
        engine = next;
        match = next.matches().install(rebuild, agenda.nowNs);
        connected.forEach(TestClient::reconnectAfterCrash);
    }

    /**
     * Plays the match so far again from its events, in a new game, as a dispute or a crash would.
     *
     * @throws IllegalStateException if the game is impure, saying at which tick, and what differed for whom
     */
    public void checkReplay() {
        replayCheck.requireSameOrderInEveryJvm(match.game());
        String difference = replayCheck.differenceOf(readJournal(), rules);
        if (difference != null) {
            throw new IllegalStateException("The match does not replay: " + difference);
        }
    }

    /** As {@code SyncServer.sendToMatch}: the next step completes the reply. */
    public CompletableFuture<String> sendFromHost(String message) {
        requireRunning();
        return match.message(message, agenda.nowNs);
    }

    /** As {@code SyncServer.abortMatch}: the next step ends the match. */
    @SuppressWarnings("FutureReturnValueIgnored") // The result comes through the host.
    public void abort(String reason) {
        requireRunning();
        match.abort(reason, agenda.nowNs);
    }

    /** Whether the match has a result. */
    public boolean isOver() {
        return host.result != null;
    }

    /**
     * The result.
     *
     * @throws IllegalStateException if the match is not over
     */
    public MatchResult getResult() {
        if (host.result == null) {
            throw new IllegalStateException("The match is not over: step further");
        }
        return host.result;
    }

    void join(TestClient client, Link link, Ticket ticket) {
        clients.add(client);
        engine.admission().join(link, ticket, ResumeRequest.NONE, agenda.nowNs);
        journal.store(agenda.nowNs);
    }

    private StoredMatch readJournal() {
        match.flushJournal();
        journal.store(agenda.nowNs);
        return journal.read();
    }

    private Engine newEngine() {
        return Engine.of(
                List.of(rules),
                host,
                journal,
                Bounds.DEFAULTS.withRoomFor(rules.settings().get(Setting.MAX_MESSAGE_BYTES)),
                new Stats(),
                new ServerTrouble(),
                0);
    }

    private Rebuild rebuild(MatchRegistry registry, StoredMatch stored, long snapshot) {
        Rebuild rebuild = Objects.requireNonNull(registry.rebuild(stored, snapshot, journal.open(MATCH_ID)));
        rebuild.step(Integer.MAX_VALUE);
        if (rebuild.failure() == null) {
            return rebuild;
        }
        String why = snapshot == StoredMatch.NO_SNAPSHOT
                ? Objects.requireNonNullElse(
                        rebuild.error() == null ? replayCheck.differenceOf(stored, rules) : null,
                        rebuild.failure() + ". " + Mistakes.IMPURITY)
                : rebuild.failure() + ". It does without its snapshot, so the hooks of snapshots(...) miss a field";
        throw new IllegalStateException("The match would not survive a crash: " + why, rebuild.error());
    }

    private void requireRunning() {
        if (isOver()) {
            throw new IllegalStateException("The match is over: " + getResult());
        }
    }

    private long nextUserId() {
        return 1 + highestUserId;
    }

    private Ticket.Builder ticket(long userId) {
        Ticket.Builder ticket = Ticket.builder(MATCH_ID, userId)
                .issuedAt(Instant.ofEpochMilli(++ticketsIssued))
                .expiresAt(Instant.ofEpochMilli(Long.MAX_VALUE));
        parameters.forEach(ticket::parameter);
        return ticket;
    }

    private Ticket.Builder ticketOnRoster(long userId) {
        Ticket.Builder ticket = ticket(userId);
        for (int seat = 0; seat < teams.length; seat++) {
            ticket.team(teams[seat], seat + 1L);
        }
        return ticket;
    }

    private TestClient connect(TestClient client) {
        client.reconnect();
        highestUserId = Math.max(highestUserId, client.getUserId());
        return client;
    }

    /**
     * Collects a test match.
     *
     * @param <G> the game's class
     */
    public static final class Builder<G extends Game<?>> {
        private final Rules rules;
        private final Map<String, String> parameters = new TreeMap<>();
        private final Set<Long> noShows = new HashSet<>();
        private int[] teams;
        private long seed;
        private @Nullable BinaryOperator<String> hostService;
        private @Nullable Path recording;

        private Builder(GameType<G> gameType) {
            rules = Rules.of(gameType);
            teams = dealt(rules.settings().get(Setting.LEAST_PLAYERS));
        }

        /** The same seed and the same steps always give the same match. */
        public Builder<G> seed(long seed) {
            this.seed = seed;
            return this;
        }

        /** Seats this many players, in turn on the type's teams, or else all on team 0. */
        public Builder<G> players(int count) {
            return teams(dealt(Check.range("The number of players", count, 1, Settings.MAX_PLAYERS)));
        }

        /** Seats one player for each team number given: {@code teams(1, 1, 2, 2)} is two against two. */
        public Builder<G> teams(int... teamOfEachPlayer) {
            Check.range(
                    "The number of players",
                    teamOfEachPlayer.length,
                    rules.settings().get(Setting.LEAST_PLAYERS),
                    rules.settings().get(Setting.MOST_PLAYERS));
            teams = Arrays.copyOf(teamOfEachPlayer, teamOfEachPlayer.length);
            return this;
        }

        /** These players do not come, so the match waits out its fill timeout. It then starts without them, or is over. */
        public Builder<G> noShows(long... userIds) {
            Arrays.stream(userIds).forEach(noShows::add);
            return this;
        }

        /** Puts a game parameter into every ticket. */
        public Builder<G> parameter(String name, String value) {
            parameters.put(name, value);
            return this;
        }

        /** Answers the game's questions for the next tick, or fails them by throwing. Default: every question fails. */
        public Builder<G> hostService(UnaryOperator<String> answer) {
            Objects.requireNonNull(answer, "answer");
            return hostServiceWithIds((questionId, question) -> answer.apply(question));
        }

        /** As {@link #hostService}, given a question's id and then its text. A crash can repeat both. */
        public Builder<G> hostServiceWithIds(BinaryOperator<String> answer) {
            hostService = Objects.requireNonNull(answer, "answer");
            return this;
        }

        /** Writes the match's recording to this file when it ends, so that a test can replay it. */
        public Builder<G> recordTo(Path file) {
            recording = Objects.requireNonNull(file, "file");
            return this;
        }

        /** Connects the players and runs tick 0. */
        public TestMatch<G> start() {
            if (LongStream.rangeClosed(1, teams.length).allMatch(noShows::contains)) {
                throw new IllegalStateException("A match needs one player who comes");
            }
            return new TestMatch<>(this);
        }

        private int[] dealt(int players) {
            int count = rules.settings().get(Setting.TEAMS);
            return IntStream.range(0, players)
                    .map(seat -> count == 0 ? 0 : 1 + seat % count)
                    .toArray();
        }
    }
}
