package dev.fairtick.internal.host;

import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.match.Host;
import dev.fairtick.internal.match.Journal;
import dev.fairtick.internal.match.MatchSetup;
import dev.fairtick.internal.record.Recorder;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.internal.util.LogThrottle;
import dev.fairtick.internal.util.Text;
import java.security.DrbgParameters;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The real world as the engine's host: real seeds and time, and the studio's code on other threads. */
final class LiveHost implements Host {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.SyncServer");

    private final LogThrottle failures = new LogThrottle();
    private final SecureRandom seeds;
    private final ResultDelivery results;
    private final @Nullable Recorder recorder;
    private final BiFunction<String, String, CompletionStage<String>> service;
    private final Executor workers;
    private final Executor loop;

    LiveHost(HostConfig config, ResultDelivery results, @Nullable Recorder recorder, Executor workers, Executor loop) {
        this.results = results;
        this.recorder = recorder;
        this.service = config.hostService();
        this.workers = workers;
        this.loop = loop;
        seeds = newSeedSource();
        // The first draw seeds it from the system, which may block, so it happens before the loop runs.
        seeds.nextInt();
    }

    @Override
    public byte[] newSeed() {
        byte[] seed = new byte[RandomStream.SEED_BYTES];
        seeds.nextBytes(seed);
        return seed;
    }

    @Override
    public long epochMillis() {
        return System.currentTimeMillis();
    }

    @Override
    public @Nullable Journal openJournal(MatchSetup setup) {
        return recorder == null ? null : recorder.open(setup);
    }

    @Override
    public void matchOver(MatchResult result) {
        results.add(result);
    }

    @Override
    public void ask(String matchId, String question, Reply reply) {
        try {
            workers.execute(() -> {
                try {
                    service.apply(matchId, question)
                            .whenComplete((answer, failure) -> answer(matchId, reply, answer, failure));
                } catch (Throwable failure) {
                    answer(matchId, reply, null, failure);
                }
            });
        } catch (RejectedExecutionException e) {
            reply.accept(false, "The host is not keeping up");
        }
    }

    private void answer(String matchId, Reply reply, @Nullable String answer, @Nullable Throwable failure) {
        if (answer != null) {
            loop.execute(() -> reply.accept(true, answer));
            return;
        }
        Throwable cause = failure == null ? new NullPointerException("The answer is null") : Futures.causeOf(failure);
        if (failures.allows(System.nanoTime())) {
            LOG.warn("The host service failed match={}{}", Text.quote(matchId), failures.takeNote(), cause);
        }
        loop.execute(() -> reply.fail(cause));
    }

    private static SecureRandom newSeedSource() {
        try {
            // The default source reads a device under a lock that the whole JVM shares.
            return SecureRandom.getInstance(
                    "DRBG", DrbgParameters.instantiation(256, DrbgParameters.Capability.NONE, null));
        } catch (NoSuchAlgorithmException e) {
            return new SecureRandom();
        }
    }
}
