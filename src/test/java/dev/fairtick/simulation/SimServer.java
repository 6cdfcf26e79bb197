package dev.fairtick.simulation;

import dev.fairtick.SteppedServer;
import dev.fairtick.SyncConfig;
import dev.fairtick.TestServer;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.host.Platform;
import dev.fairtick.internal.host.ServerCore;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.Count;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.Channels;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** The production server on a simulated machine, with a host whose hooks can fail or hang. */
final class SimServer {
    static final InetAddress ADDRESS = Route.address(0);
    static final int PORT = 10_140;
    private static final long FOR_EVER_MS = 1_000_000_000;

    enum Hook {
        WELL,
        FAILING,
        /** It returns a future that never completes. */
        SILENT,
        /** It keeps its thread for good. */
        HANGING
    }

    /** Every call of the listener that succeeded. */
    final List<MatchResult> results = new ArrayList<>();

    final Map<Path, ByteArrayOutputStream> files = new HashMap<>();
    final Map<String, Ticket> ticketsByToken = new HashMap<>();
    final boolean hasTls;
    Hook authenticator = Hook.WELL;
    Hook hostService = Hook.WELL;
    Hook listener = Hook.WELL;
    int authenticationMs;
    int handshakeStepMs;
    ServerCore core;
    SimProcess process;
    SimPoller poller;
    boolean stopped;

    private final SimTime time;
    private final RandomGenerator random;
    private final SyncConfig config;

    SimServer(SimTime time, RandomGenerator random, SyncConfig.Builder builder, boolean hasTls) {
        this.time = time;
        this.random = random;
        this.hasTls = hasTls;
        config = (hasTls ? builder.tls(TestServer.TLS) : builder.withoutTls())
                .port(PORT)
                .authenticator(login -> call(authenticator, () -> ticketFor(login.getToken())))
                .hostService((matchId, question) -> call(hostService, () -> question + " " + time.nowMs()))
                .onMatchOver(result -> {
                    call(listener == Hook.FAILING ? Hook.FAILING : Hook.WELL, () -> results.add(result))
                            .join();
                })
                .recordTo(Path.of("recordings"))
                .build();
        start();
    }

    void start() {
        stopped = false;
        process = new SimProcess(time);
        process.taskMs = this::taskMs;
        poller = new SimPoller(time, process, null, null);
        Recorder.Disk disk =
                file -> Channels.newChannel(files.computeIfAbsent(file, key -> new ByteArrayOutputStream()));
        try {
            core = SteppedServer.create(config, new Platform(time, poller, process, random, disk));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        poller.run(() -> {
            if (!core.loop.cycle()) {
                core.loop.release();
                stopped = true;
            }
        });
    }

    void kill() {
        process.kill();
        poller.close();
    }

    boolean offer(InetSocketAddress address, SimChannel serverSide) {
        return address.getAddress().equals(ADDRESS) && poller.offer(serverSide);
    }

    /** A new token each time. */
    String sign(Ticket ticket) {
        String token = "token-" + ticketsByToken.size();
        ticketsByToken.put(token, ticket);
        return token;
    }

    void onLoop(String matchId, Consumer<Match> action) {
        core.loop.post(() -> {
            Match match = core.matches.find(matchId);
            if (match != null) {
                action.accept(match);
            }
        });
    }

    long count(Count count) {
        return core.stats.get(count);
    }

    private Ticket ticketFor(String token) {
        Ticket ticket = ticketsByToken.get(token);
        if (ticket == null) {
            throw new RejectedException(RejectReason.BAD_TICKET, "Unknown token");
        }
        return ticket;
    }

    private long taskMs(String threads) {
        return switch (threads) {
            case "auth" -> authenticator == Hook.HANGING ? FOR_EVER_MS : authenticationMs;
            case "host-service" -> hostService == Hook.HANGING ? FOR_EVER_MS : random.nextInt(300);
            case "results" -> listener == Hook.HANGING || listener == Hook.SILENT ? FOR_EVER_MS : random.nextInt(20);
            case "handshakes" -> handshakeStepMs;
            default -> 0;
        };
    }

    private static <T> CompletableFuture<T> call(Hook state, Supplier<T> answer) {
        return switch (state) {
            case FAILING -> CompletableFuture.failedFuture(new SimGame.Planned());
            case SILENT -> new CompletableFuture<>();
            default -> CompletableFuture.completedFuture(answer.get());
        };
    }
}
