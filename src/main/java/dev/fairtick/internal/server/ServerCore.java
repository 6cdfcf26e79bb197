package dev.fairtick.internal.server;

import dev.fairtick.internal.connection.Acceptor;
import dev.fairtick.internal.connection.ClientAddresses;
import dev.fairtick.internal.connection.Connections;
import dev.fairtick.internal.connection.Transports;
import dev.fairtick.internal.creation.MatchCreator;
import dev.fairtick.internal.creation.Passes;
import dev.fairtick.internal.creation.Seal;
import dev.fairtick.internal.delivery.ResultDelivery;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.lobby.LobbyServer;
import dev.fairtick.internal.lobby.LobbyServices;
import dev.fairtick.internal.login.Authentication;
import dev.fairtick.internal.login.HandshakeQueue;
import dev.fairtick.internal.login.LoginQueue;
import dev.fairtick.internal.login.Logins;
import dev.fairtick.internal.loop.Loop;
import dev.fairtick.internal.loop.Ticker;
import dev.fairtick.internal.match.Journals;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.CallPool;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.platform.Mailbox;
import dev.fairtick.internal.platform.Workers;
import dev.fairtick.internal.recovery.Directory;
import dev.fairtick.internal.recovery.HostCalls;
import dev.fairtick.internal.recovery.JournalRecovery;
import dev.fairtick.internal.recovery.LeasedJournals;
import dev.fairtick.internal.recovery.LocalDirectory;
import dev.fairtick.internal.recovery.Recovery;
import dev.fairtick.internal.recovery.RecoveryServices;
import dev.fairtick.internal.recovery.Terms;
import dev.fairtick.internal.registry.GameTypes;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.roster.ServerTrouble;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.tick.MatchEnvironment;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.viewing.ReplayFolder;
import dev.fairtick.internal.viewing.Viewers;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A server's parts, wired together on a platform. Whoever makes it must cycle its loop. */
public final class ServerCore {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.SyncServer");
    private static final int HANDSHAKE_THREADS = 2;
    private static final int HANDSHAKES_ON_HOSTS_EXECUTOR = 16;
    private static final int QUEUED_LOG_LINES = 1_000;

    /** So that replays never keep players out. */
    private static final int CONNECTIONS_PER_VIEWER = 8;

    public final Stats stats = new Stats();
    public final Loop loop;
    /** For the loop's thread alone. */
    public final MatchRegistry matches;

    public final Recovery recovery;
    public final MatchCreator creator;
    public final HostCalls hostCalls;
    public final LobbyServer lobby;
    public final GameTypes gameTypes;

    final @Nullable Certificates certificates;

    private final Workers.Scheduler housekeeper;
    private final LoopClock clock;
    private final ResultDelivery results;
    private final @Nullable Recorder recorder;
    private final @Nullable ReplayFolder replays;
    private final HostServiceCalls hostService;
    private final CallPool authenticatorCalls;

    /** Opens the journal and binds the port. If it throws, the caller closes the platform. */
    public ServerCore(ServerConfig config, Platform platform) throws IOException {
        Bounds bounds = config.bounds();
        Workers workers = platform.workers();
        Mailbox mailbox = new Mailbox(platform.poller());
        LoopLog log = new LoopLog(workers.pool("log", 1, QUEUED_LOG_LINES), platform.clock());
        ServerTrouble trouble = new ServerTrouble();
        housekeeper = workers.timer("housekeeping");
        certificates = config.credentials() == null ? null : new Certificates(config.credentials(), stats);
        recorder = newRecorder(config, platform);
        results = newResultDelivery(config, platform);
        replays = newReplayFolder(config, platform);
        hostService = new HostServiceCalls(
                config.hostService(),
                workers.onDemand("host-service"),
                mailbox::post,
                platform.clock(),
                bounds.nanos(Limit.HOST_ANSWER_MS));
        authenticatorCalls = new CallPool(workers.onDemand("auth"), Logins.mostCalls(bounds), Logins.mostCalls(bounds));

        clock = newClock(platform, trouble);
        MatchEnvironment environment = new LiveEnvironment(
                platform.clock(), platform.seeds(), recorder, hostService, log, config.isDevelopment());
        Function<Journals, Engine> engines =
                journals -> Engine.of(config.gameTypes(), environment, journals, bounds, stats, trouble, clock.nowNs());
        LoopSide loopSide = new LoopSide(mailbox, clock, log, trouble);
        JournalConfig journal = config.journal();
        Engine engine;
        Supplier<@Nullable Directory> directories;
        if (journal == null) {
            Directory local = new LocalDirectory(platform.clock()::epochMillis, platform.seeds()::nextBytes);
            directories = () -> local;
            engine = engines.apply(new NoJournal(results, recorder, local.departures(), mailbox::post, clock));
            recovery = Recovery.NONE;
        } else {
            Terms terms = journal.terms(platform.build().getAsLong());
            Store store = journal.open(config, platform);
            // Opening may have taken a while, which was no stall.
            clock.restart();
            LeasedJournals journals = new LeasedJournals(store.createdAtMillis(), terms, results, clock);
            engine = engines.apply(journals);
            recovery = newRecovery(
                    journals, terms, store, () -> journal.open(config, platform), engine, platform, loopSide);
            directories = recovery::directory;
        }
        matches = engine.matches();
        gameTypes = engine.gameTypes();
        hostCalls = new HostCalls(matches, engine.finished(), recovery, clock);
        byte[] secret = Objects.requireNonNull(directories.get()).secret();
        Passes passes = new Passes(secret, platform.seeds()::nextBytes);
        creator = newCreator(config, workers, directories, passes, loopSide);
        lobby = new LobbyServer(config.lobby(), lobbyServices(config, platform, engine, secret, loopSide), directories);
        if (config.reuseMatchIds()) {
            LOG.warn("A FINISHED MATCH CAN BE PLAYED AGAIN UNDER ITS ID. FOR DEVELOPMENT ONLY.");
            engine.admission().reuseMatchIds();
        }
        try {
            loop = newLoop(config, platform, engine, passes, loopSide);
        } catch (IOException | RuntimeException e) {
            recovery.abandon();
            throw e;
        }
        keepHouse(workers);
    }

    private void keepHouse(Workers workers) {
        every(housekeeper, 1_000, results::watch);
        every(housekeeper, 1_000, hostService::abandonLate);
        if (certificates != null) {
            every(workers.timer("certificates"), 5_000, certificates::checkFiles);
        }
        if (recorder != null && !recovery.keepsJournal()) {
            every(workers.timer("recorder"), 100, recorder::writeOut);
        }
    }

    /** Whether a new match would be taken, and its result would get through. For any thread. */
    public boolean takesMatches() {
        return loop.takesMatches()
                && !results.isInTrouble()
                && !authenticatorCalls.isExhausted()
                && !hostService.isExhausted();
    }

    /** Whether every result and recording is out, but for those that are set aside in a journal. For any thread. */
    public boolean isOutputDone() {
        int leftToJournal = recovery.keepsJournal() ? results.setAside() : 0;
        return Math.max(results.undelivered(), recovery.unsettled()) <= leftToJournal
                && (recorder == null || recorder.unfinished() == 0)
                && (replays == null || replays.isIdle());
    }

    /** Logs the results that are not out. If it is the end, later ones are logged too. */
    public void giveUpOnResults(boolean isEnd) {
        results.giveUpOnAll(isEnd);
    }

    void everySecond(Runnable task) {
        every(housekeeper, 1_000, task);
    }

    private record LoopSide(Mailbox mailbox, LoopClock clock, LoopLog log, ServerTrouble trouble) {}

    private LoopClock newClock(Platform platform, ServerTrouble trouble) {
        return new LoopClock(platform.clock(), (endNs, lengthNs) -> {
            stats.count(Count.STALLS);
            trouble.noteStall(endNs, lengthNs);
        });
    }

    private @Nullable Recorder newRecorder(ServerConfig config, Platform platform) throws IOException {
        return config.recordings() == null
                ? null
                : new Recorder(
                        config.recordings(), platform.disk(), config.bounds().get(Limit.RECORDING_BUFFER_BYTES), stats);
    }

    private ResultDelivery newResultDelivery(ServerConfig config, Platform platform) {
        return new ResultDelivery(
                config.resultListener(),
                platform.workers().onDemand("results"),
                housekeeper,
                platform.clock(),
                config.bounds().get(Limit.RESULT_ATTEMPTS),
                stats);
    }

    private MatchCreator newCreator(
            ServerConfig config,
            Workers workers,
            Supplier<@Nullable Directory> directories,
            Passes passes,
            LoopSide side) {
        JournalConfig journal = config.journal();
        return new MatchCreator(
                matches,
                directories,
                passes,
                new MatchCreator.Self(journal == null ? "" : journal.publicAddress(), results, this::takesMatches),
                workers.onDemand("match-hook"),
                config.bounds().nanos(Limit.HOST_ANSWER_MS),
                side.mailbox()::post,
                side.clock(),
                stats);
    }

    private LobbyServices lobbyServices(
            ServerConfig config, Platform platform, Engine engine, byte[] secret, LoopSide side) {
        return new LobbyServices(
                creator,
                engine.members(),
                engine.reads(),
                new Seal(secret, "stamp", platform.seeds()::nextBytes),
                platform.seeds(),
                platform.workers().onDemand("pairing"),
                side.mailbox()::post,
                matches::isDraining,
                config.bounds().get(Limit.LOBBY_PLAYERS),
                side.clock(),
                stats,
                side.log());
    }

    private @Nullable ReplayFolder newReplayFolder(ServerConfig config, Platform platform) throws IOException {
        if (config.replays() == null || config.recordings() == null) {
            return null;
        }
        ReplayFolder folder = new ReplayFolder(
                config.replays(),
                config.recordings(),
                config.gameTypes(),
                platform.workers().timer("replays"),
                platform.clock());
        results.observe(folder::onEnded);
        return folder;
    }

    private Loop newLoop(ServerConfig config, Platform platform, Engine engine, Passes passes, LoopSide side)
            throws IOException {
        Bounds bounds = config.bounds();
        Transports transports = new Transports(
                certificates == null ? null : certificates::newEngine,
                config.allowedOrigins(),
                engine.states(),
                bounds.get(Limit.MESSAGE_BYTES));
        Connections connections = new Connections(bounds.get(Limit.CONNECTIONS), stats);
        ClientAddresses addresses =
                new ClientAddresses(connections, config.proxies(), bounds.get(Limit.CONNECTIONS_PER_ADDRESS), clock);
        Authentication authentication =
                new Authentication(config.authenticator(), passes, authenticatorCalls, side.mailbox(), side.log());
        Viewers viewers = new Viewers(
                replays,
                engine.members(),
                platform.workers().pool("replay-reads", 1, bounds.get(Limit.QUEUED_LOGINS)),
                side.mailbox()::post,
                clock,
                bounds.get(Limit.CONNECTIONS) / CONNECTIONS_PER_VIEWER + 1);
        Logins logins = new Logins(
                connections,
                addresses,
                handshakeQueue(config, platform.workers(), side.mailbox()),
                new LoginQueue(authentication, matches, engine.admission(), viewers, lobby, recovery, bounds, clock),
                side.trouble(),
                clock);

        Ticker ticker =
                new Ticker(matches, transports.batch(), clock, stats, side.log(), bounds.nanos(Limit.SLOW_TICK_MS));
        Acceptor acceptor = new Acceptor(
                platform.poller(),
                config.address(),
                config.datagrams() ? platform.seeds()::nextLong : null,
                transports,
                connections,
                addresses,
                logins,
                bounds,
                clock,
                stats,
                side.log());
        return new Loop(
                platform.poller(),
                side.mailbox(),
                clock,
                acceptor,
                connections,
                logins,
                viewers,
                lobby,
                matches,
                engine.reads(),
                engine.gameTypes().anyEqualizes(),
                platform.workers().shareItsCore(),
                recovery,
                ticker,
                bounds,
                stats);
    }

    private Recovery newRecovery(
            LeasedJournals journals,
            Terms terms,
            Store first,
            Store.Opener opener,
            Engine engine,
            Platform platform,
            LoopSide side) {
        if (!results.hasListener()) {
            LOG.warn("There is no onMatchOver, so results stay in the journal for a server that has one");
        }
        Workers workers = platform.workers();
        RecoveryServices.Threads threads = new RecoveryServices.Threads(
                side.mailbox()::post,
                workers.pool("journal-commits", 1, Integer.MAX_VALUE),
                workers.pool("journal", 1, Integer.MAX_VALUE),
                workers.pool("recorder", 1, Integer.MAX_VALUE));
        RecoveryServices services = new RecoveryServices(
                terms,
                engine.matches(),
                engine.finished(),
                engine.gameTypes(),
                results,
                recorder,
                side.trouble(),
                threads,
                platform.seeds()::nextLong,
                side.clock(),
                stats,
                side.log());
        return new JournalRecovery(services, journals, first, opener);
    }

    private static HandshakeQueue handshakeQueue(ServerConfig config, Workers workers, Mailbox mailbox) {
        long longestWaitNs = config.bounds().nanos(Limit.HANDSHAKE_MS);
        return config.handshakeExecutor() != null
                ? new HandshakeQueue(config.handshakeExecutor(), HANDSHAKES_ON_HOSTS_EXECUTOR, longestWaitNs, mailbox)
                : new HandshakeQueue(
                        workers.pool("handshakes", HANDSHAKE_THREADS, 2 * HANDSHAKE_THREADS),
                        2 * HANDSHAKE_THREADS,
                        longestWaitNs,
                        mailbox);
    }

    private static void every(Workers.Scheduler scheduler, long periodMs, Runnable task) {
        try {
            scheduler.schedule(
                    () -> {
                        try {
                            task.run();
                        } finally {
                            every(scheduler, periodMs, task);
                        }
                    },
                    periodMs);
        } catch (RejectedExecutionException stopped) {
            // The server has closed.
        }
    }
}
