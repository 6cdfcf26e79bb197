package dev.fairtick.internal.server;

import dev.fairtick.internal.control.Reply;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.tick.MatchEnvironment;
import dev.fairtick.internal.util.Text;
import java.nio.file.Path;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** The server as its matches see it: real seeds and time, and the studio's code on other threads. */
record LiveEnvironment(
        Clock clock,
        RandomGenerator seeds,
        @Nullable Recorder recorder,
        HostServiceCalls service,
        LoopLog log,
        boolean isDevelopment)
        implements MatchEnvironment {
    @Override
    public byte[] newSeed() {
        byte[] seed = new byte[RandomStream.SEED_BYTES];
        seeds.nextBytes(seed);
        return seed;
    }

    @Override
    public long epochMillis() {
        return clock.epochMillis();
    }

    @Override
    public @Nullable Path recordingFile(MatchSetup setup) {
        return recorder == null ? null : recorder.fileOf(setup);
    }

    @Override
    public void ask(String matchId, String questionId, String question, Reply reply) {
        service.ask(matchId, questionId, question, reply);
    }

    @Override
    public void warn(String matchId, String text) {
        log.line(Level.WARN, text, () -> text + " match=" + Text.quote(matchId));
    }

    @Override
    public void noteThrow(String matchId, String detail, Throwable thrown) {
        log.line(
                Level.WARN,
                Throwable.class,
                () -> "A game threw, at the cost of one user at most match=" + Text.quote(matchId) + ": " + detail);
    }

    @Override
    public void noteFault(String matchId, Throwable fault) {
        log.line(
                Level.ERROR,
                Match.class,
                () -> "The library failed in a match, which ends with no player to blame match=" + Text.quote(matchId),
                fault);
    }
}
