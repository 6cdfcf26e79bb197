package dev.fairtick;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MatchInfo;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.creation.Order;
import dev.fairtick.internal.server.Development;
import dev.fairtick.internal.server.Server;
import dev.fairtick.internal.server.ServerConfig;
import dev.fairtick.internal.server.WarmUp;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Check;
import dev.fairtick.lobby.CreatedMatch;
import dev.fairtick.lobby.MatchSpec;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;

/**
 * A running server. It keeps the JVM alive until it is closed, and shares no state with any other.
 *
 * <p>Any thread may call any method, and only {@link #close} and {@link #suspend} block. Futures never complete on the
 * loop while it runs; a game's hook must not wait for one. At most 10,000 requests can be open at once, and more fail.
 */
public final class SyncServer implements AutoCloseable {
    private final Server server;

    private SyncServer(Server server) {
        this.server = server;
    }

    /**
     * Starts a server and returns once it is listening. The first in a JVM spends up to 2.5 s on warming up TLS. With
     * a journal's folder, it also waits up to a minute for the matches there to be rebuilt. An interrupt ends that
     * wait, so that the server can be closed, and a signal meanwhile suspends it.
     *
     * @throws IOException if a port cannot be bound, or recordings or the journal cannot be written; nothing is left
     * running then
     */
    public static SyncServer start(SyncConfig config) throws IOException {
        ServerConfig settings = Development.apply(config.settings);
        WarmUp.run(settings);
        SyncServer started = start(settings, System::nanoTime);
        Development.onStarted(started.server);
        return started;
    }

    static SyncServer start(ServerConfig settings, LongSupplier nanoClock) throws IOException {
        return new SyncServer(
                new Server(settings, nanoClock::getAsLong, stats -> new Metrics(stats).toPrometheusText()));
    }

    /** The port that clients connect to. */
    public int getPort() {
        return server.address().getPort();
    }

    /** The admin endpoint's port, if there is one. */
    public OptionalInt getAdminPort() {
        InetSocketAddress address = server.adminAddress();
        return address == null ? OptionalInt.empty() : OptionalInt.of(address.getPort());
    }

    /** The console's address with its token, if there is a console. It is a secret, so keep it out of logs. */
    public Optional<URI> getConsoleLink() {
        return Optional.ofNullable(server.consoleLink());
    }

    /** Whether the loop has come round in the last five seconds. */
    public boolean isHealthy() {
        return server.isHealthy();
    }

    /** Whether the server would start a new match: it is healthy, neither draining nor full, and its results get through. */
    public boolean isReady() {
        return server.isReady();
    }

    /** A snapshot of the server's numbers, taken without involving the loop. */
    public Metrics getMetrics() {
        return new Metrics(server.stats);
    }

    /** The matches that are waiting or running, oldest first. */
    public CompletableFuture<List<MatchInfo>> listMatches() {
        return server.request((core, nowNs) -> CompletableFuture.completedFuture(core.matches.list()));
    }

    /**
     * Creates a match before anyone dials. From then on it gets one result, even if nobody comes. In a fleet it is
     * placed on a server that is ready and has the version. A repeat gives the same match, for as long as all its
     * players are in it.
     *
     * @return the match. It fails with {@link IllegalStateException} if the id has been used or a player is in another
     *     created match, and with {@link RejectedException} if no server can take it now. A match that fails may have
     *     existed for a moment, and then gets a result in which all are owed a refund.
     * @throws IllegalArgumentException if the server has no such game type, or the roster does not fit it
     */
    public CompletableFuture<CreatedMatch> createMatch(MatchSpec spec) {
        Order order = Order.of(spec, server.gameTypes());
        return server.request((core, nowNs) -> core.creator.create(order));
    }

    /**
     * Gives a message of up to 65,536 characters to a match's {@code Game.onHostMessage} in its next tick.
     *
     * @return the game's reply. It fails with {@link NoSuchElementException} if no such match is waiting or running here,
     *     and with {@link IllegalStateException} if the match ends first or has 256 messages waiting.
     */
    public CompletableFuture<String> sendToMatch(String matchId, String message) {
        Check.range("A message's length", message.length(), 0, Settings.MAX_HOST_TEXT_CHARS);
        Check.name("a match id", matchId);
        return server.request((core, nowNs) -> core.hostCalls.send(matchId, message));
    }

    /**
     * Ends a match with its next tick, blaming no player. The reason goes into the result, not to clients.
     *
     * @return the result, which the listener gets too, and whose outcome differs if the match ended by itself in that
     *     tick. It fails with {@link NoSuchElementException} if no such match is waiting, running or parked, and with
     *     {@link RejectedException} while the journal is out of reach. A match that another server of the fleet runs
     *     ends there. Its result then comes here without figures, detail or recording, or if that server has not
     *     settled it in a minute, a {@link java.util.concurrent.TimeoutException} does.
     */
    public CompletableFuture<MatchResult> abortMatch(String matchId, String reason) {
        Check.range("A reason's length", reason.length(), 0, Settings.MAX_HOST_TEXT_CHARS);
        Check.name("a match id", matchId);
        return server.request((core, nowNs) -> core.hostCalls.abort(matchId, reason));
    }

    /**
     * As {@link #abortMatch}, for every match that is here now. To keep new ones from coming, {@link #drain} first. In
     * a fleet that hands matches over, and those are not aborted.
     *
     * @return their results
     */
    public CompletableFuture<List<MatchResult>> abortAllMatches(String reason) {
        Check.range("A reason's length", reason.length(), 0, Settings.MAX_HOST_TEXT_CHARS);
        return server.request((core, nowNs) -> core.hostCalls.abortAll(reason));
    }

    /**
     * Gives new connections another certificate; open ones are untouched. Changed files need no call: see {@link Tls}.
     *
     * @throws IllegalStateException if the server was started without TLS
     */
    public void replaceTls(Tls tls) {
        server.renew(tls.credentials);
    }

    /**
     * Starts no more matches, and lets those that are here finish and take reconnects. Of several limits the soonest counts.
     * Call {@link #close} afterwards.
     *
     * <p>With no journal, what is left at the time limit is aborted, blaming no player. With a folder, the server then
     * stops and leaves it to the next. With a database, it hands the matches over to the other servers from the start.
     *
     * @param timeLimit from zero to 24 days
     * @return completes once every result and recording is out, or fails if that takes another minute
     */
    public CompletableFuture<Void> drain(Duration timeLimit) {
        Check.millis("A drain's time limit", timeLimit, 0, Integer.MAX_VALUE);
        return server.drain(timeLimit);
    }

    /**
     * As {@link #close} with a journal, but within two seconds. Results that the listener has not taken by then are left to
     * the next server too.
     *
     * @throws IllegalStateException if the server has no journal
     */
    public void suspend() {
        server.suspend();
    }

    /** Completes when the server has stopped: normally after {@link #close}, or with the cause if the loop failed. */
    public CompletableFuture<Void> whenStopped() {
        return server.stopped();
    }

    /**
     * Waits up to ten seconds for results and recordings, and ends every thread and socket. With a journal, matches stop
     * where they are, and the next server takes them up. With none, they are aborted first.
     * Called from one of the server's own callbacks or hooks, it begins all that and returns.
     */
    @Override
    public void close() {
        server.close();
    }
}
