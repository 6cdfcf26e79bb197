package dev.fairtick.simulation;

import dev.fairtick.SyncConfig;
import dev.fairtick.TestServer;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.journal.Recorder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.WritableByteChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** The studio's backend, whose hooks can fail or hang. It outlives its servers. */
final class SimHost implements Recorder.Disk {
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
    /** The questions and replies that each match has sent. */
    final Map<String, Set<String>> heard = new HashMap<>();

    /** Each time that a question was asked, by its id. */
    final Map<String, List<String>> questions = new HashMap<>();

    /** The size of each recording when a result first named it. */
    final Map<Path, Integer> namedSizes = new HashMap<>();

    final Map<Path, ByteArrayOutputStream> files = new HashMap<>();
    Hook authenticator = Hook.WELL;
    Hook hostService = Hook.WELL;
    Hook listener = Hook.WELL;
    boolean hasTls;

    /** The listener throws for the result of this match. */
    String refusedMatch = "";

    boolean recordingsAreAway;
    int authenticationMs;
    int handshakeStepMs;
    int matchHookMs;

    private final Map<String, Ticket> ticketsByToken = new HashMap<>();
    private final SimTime time;
    private final RandomGenerator random;

    SimHost(SimTime time, RandomGenerator random) {
        this.time = time;
        this.random = random;
    }

    SyncConfig.Builder plugInto(SyncConfig.Builder config) {
        return (hasTls ? config.tls(TestServer.TLS) : config.withoutTls())
                .port(SimServer.PORT)
                .authenticator(login -> call(authenticator, () -> ticketFor(login.getToken())))
                .hostServiceWithIds((matchId, id, question) -> call(hostService, () -> {
                    questions.computeIfAbsent(id, first -> new ArrayList<>()).add(matchId + " " + question);
                    return hear(matchId, question) + " " + time.nowMs();
                }))
                .onMatchOver(result -> {
                    result.getRecording()
                            .ifPresent(file ->
                                    namedSizes.putIfAbsent(file, files.get(file).size()));
                    call(
                                    listener == Hook.FAILING
                                                    || result.getMatchId().equals(refusedMatch)
                                            ? Hook.FAILING
                                            : Hook.WELL,
                                    () -> results.add(result))
                            .join();
                    time.step(SimProcess.Step.HOST);
                })
                .recordTo(Path.of("recordings"));
    }

    /** A new token each time. */
    String sign(Ticket ticket) {
        String token = "token-" + ticketsByToken.size();
        ticketsByToken.put(token, ticket);
        return token;
    }

    String hear(String matchId, String text) {
        heard.computeIfAbsent(matchId, id -> new HashSet<>()).add(text);
        return text;
    }

    @Override
    public WritableByteChannel create(Path file) throws IOException {
        if (recordingsAreAway) {
            throw new NoSuchFileException(file.toString());
        }
        files.put(file, new ByteArrayOutputStream());
        return reopen(file, 0);
    }

    @Override
    public WritableByteChannel reopen(Path file, long position) throws IOException {
        if (files.get(file).size() != position) {
            throw new IOException("Another server is writing it");
        }
        time.step(SimProcess.Step.HOST);
        return Channels.newChannel(time.running.isDead() ? new ByteArrayOutputStream() : files.get(file));
    }

    long taskMs(String threads) {
        return switch (threads) {
            case "auth" -> authenticator == Hook.HANGING ? FOR_EVER_MS : authenticationMs;
            case "host-service" -> hostService == Hook.HANGING ? FOR_EVER_MS : random.nextInt(300);
            case "results" -> listener == Hook.HANGING || listener == Hook.SILENT ? FOR_EVER_MS : random.nextInt(20);
            case "match-hook" -> matchHookMs;
            case "handshakes" -> handshakeStepMs;
            default -> 0;
        };
    }

    private Ticket ticketFor(String token) {
        Ticket ticket = ticketsByToken.get(token);
        if (ticket == null) {
            throw new RejectedException(RejectReason.BAD_TICKET, "Unknown token");
        }
        return ticket;
    }

    private static <T> CompletableFuture<T> call(Hook state, Supplier<T> answer) {
        return switch (state) {
            case FAILING -> CompletableFuture.failedFuture(new SimGame.Planned());
            case SILENT -> new CompletableFuture<>();
            default -> CompletableFuture.completedFuture(answer.get());
        };
    }
}
