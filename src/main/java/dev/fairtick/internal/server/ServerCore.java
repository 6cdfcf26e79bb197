package dev.fairtick.internal.server;

import dev.fairtick.internal.connection.Acceptor;
import dev.fairtick.internal.connection.Connections;
import dev.fairtick.internal.connection.Transports;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.login.Authentication;
import dev.fairtick.internal.login.HandshakeQueue;
import dev.fairtick.internal.login.LoginQueue;
import dev.fairtick.internal.login.Logins;
import dev.fairtick.internal.loop.Loop;
import dev.fairtick.internal.loop.Ticker;
import dev.fairtick.internal.match.Host;
import dev.fairtick.internal.match.MatchRegistry;
import dev.fairtick.internal.match.ServerTrouble;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.CallPool;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.platform.Mailbox;
import dev.fairtick.internal.platform.Workers;
import dev.fairtick.internal.recovery.JournalCustody;
import dev.fairtick.internal.recovery.Recovery;
import dev.fairtick.internal.recovery.Tenure;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import java.io.IOException;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A server's parts, wired together on a platform. Whoever makes it must cycle its loop. */
public final class ServerCore {
    private static final int HANDSHAKE_THREADS = 2;
    private static final int HANDSHAKES_ON_HOSTS_EXECUTOR = 16;
    private static final int QUEUED_LOG_LINES = 1_000;

    public final Stats stats = new Stats();
    public final Loop loop;
    /** For the loop's thread alone. */
    public final MatchRegistry matches;

    public final Recovery recovery;

    final @Nullable Certificates certificates;

    private final Workers.Scheduler housekeeper;
    private final ResultDelivery results;
    private final @Nullable Recorder recorder;
    private final HostServiceCalls hostService;
    private final CallPool authenticatorCalls;

    /** Opens the journal and binds the port. If it throws, the caller closes the platform. */
    public ServerCore(ServerConfig config, Platform platform) throws IOException {
        Bounds bounds = config.bounds();
        Workers workers = platform.workers();
        Mailbox mailbox = new Mailbox(platform.poller());
        LoopLog log = new LoopLog(workers.pool("log", 1, QUEUED_LOG_LINES));
        ServerTrouble trouble = new ServerTrouble();
        housekeeper = workers.timer("housekeeping");
        certificates = config.credentials() == null ? null : new Certificates(config.credentials(), stats);
        recorder = config.recordings() == null
                ? null
                : new Recorder(config.recordings(), platform.disk(), bounds.get(Limit.RECORDING_BUFFER_BYTES), stats);
        results = new ResultDelivery(
                config.resultListener(),
                workers.onDemand("results"),
                housekeeper,
                platform.clock(),
                bounds.get(Limit.RESULT_ATTEMPTS),
                stats);
        hostService = new HostServiceCalls(
                config.hostService(),
                workers.onDemand("host-service"),
                mailbox::post,
                platform.clock(),
                bounds.nanos(Limit.HOST_ANSWER_MS));
        authenticatorCalls = new CallPool(workers.onDemand("auth"), Logins.mostCalls(bounds), Logins.mostCalls(bounds));

        LoopClock clock = new LoopClock(platform.clock(), (endNs, lengthNs) -> {
            stats.count(Count.STALLS);
            trouble.noteStall(endNs, lengthNs);
        });
        Host host = new LiveHost(platform.clock(), platform.seeds(), results, recorder, hostService, log);
        matches = new MatchRegistry(config.gameTypes(), host, bounds, stats, trouble, clock.nowNs());
        if (config.reuseMatchIds()) {
            LoggerFactory.getLogger("dev.fairtick.SyncServer")
                    .warn("A FINISHED MATCH CAN BE PLAYED AGAIN UNDER ITS ID. FOR DEVELOPMENT ONLY.");
            matches.entrance.reuseMatchIds();
        }

        LoopSide loopSide = new LoopSide(mailbox, clock, log, trouble);
        recovery = config.journal() == null ? Recovery.NONE : keepJournal(config, config.journal(), platform, loopSide);
        try {
            loop = newLoop(config, platform, loopSide);
        } catch (IOException | RuntimeException e) {
            recovery.abandon();
            throw e;
        }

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

    /** Whether every result and recording is out. For any thread. */
    public boolean isOutputDone() {
        return results.isIdle() && recovery.isSettled() && (recorder == null || recorder.unfinished() == 0);
    }

    /** Logs the results that are not out. If it is the end, later ones are logged too. */
    void giveUpOnResults(boolean isEnd) {
        results.giveUpOnAll(isEnd);
    }

    void everySecond(Runnable task) {
        every(housekeeper, 1_000, task);
    }

    private record LoopSide(Mailbox mailbox, LoopClock clock, LoopLog log, ServerTrouble trouble) {}

    private Loop newLoop(ServerConfig config, Platform platform, LoopSide side) throws IOException {
        Bounds bounds = config.bounds();
        LoopClock clock = side.clock();
        Transports transports = new Transports(
                certificates == null ? null : certificates::newEngine,
                config.allowedOrigins(),
                bounds.get(Limit.MESSAGE_BYTES));
        Connections connections = new Connections(transports, config.proxies(), bounds, clock, stats, side.log());
        Authentication authentication =
                new Authentication(config.authenticator(), authenticatorCalls, side.mailbox(), side.log(), clock);
        Logins logins = new Logins(
                connections,
                handshakeQueue(config, platform.workers(), side.mailbox()),
                new LoginQueue(authentication, matches, recovery, bounds, clock),
                side.trouble(),
                clock);
        connections.admitThrough(logins);
        Ticker ticker =
                new Ticker(matches, transports.batch(), clock, stats, side.log(), bounds.nanos(Limit.SLOW_TICK_MS));
        Acceptor acceptor = new Acceptor(
                platform.poller(),
                config.address(),
                connections,
                config.datagrams() ? platform.seeds()::nextLong : null);
        return new Loop(
                platform.poller(),
                side.mailbox(),
                clock,
                acceptor,
                connections,
                logins,
                matches,
                recovery,
                ticker,
                bounds,
                stats);
    }

    private Recovery keepJournal(ServerConfig config, JournalConfig journal, Platform platform, LoopSide loopSide)
            throws IOException {
        if (config.resultListener() == null) {
            LoggerFactory.getLogger("dev.fairtick.SyncServer")
                    .warn("There is no onMatchOver, so results stay in the journal for a server that has one");
        }
        Store store = journal.open(config, platform);
        Workers workers = platform.workers();
        // Opening may have taken a while, which was no stall.
        loopSide.clock().restart();
        Tenure.Parts parts = new Tenure.Parts(
                matches,
                results,
                recorder,
                loopSide.trouble(),
                loopSide.mailbox()::post,
                workers.pool("journal-commits", 1, Integer.MAX_VALUE),
                workers.pool("journal", 1, Integer.MAX_VALUE),
                workers.pool("recorder", 1, Integer.MAX_VALUE),
                platform.clock(),
                loopSide.clock(),
                platform.seeds()::nextLong,
                stats,
                loopSide.log(),
                journal.graceMs() * 1_000_000L,
                journal.folder() == null);
        JournalCustody kept = new JournalCustody(parts, store, () -> journal.open(config, platform));
        matches.keepJournals(kept);
        return kept;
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
