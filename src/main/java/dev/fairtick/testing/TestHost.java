package dev.fairtick.testing;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.control.Reply;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalExport;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.tick.MatchEnvironment;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BinaryOperator;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The host of a test match: a fixed seed, a stepped calendar, and answers at once. */
final class TestHost implements MatchEnvironment {
    long nowMillis;

    @Nullable
    MatchResult result;

    /** The first that no step has reported yet. */
    private @Nullable String mistake;

    /** Likewise. */
    private @Nullable IllegalStateException thrown;

    /** If so, a result that is not void has the first such throw as its error. */
    private boolean hasSpared;

    private final long seed;
    private final @Nullable BinaryOperator<String> service;
    private final @Nullable Path recording;

    TestHost(long seed, @Nullable BinaryOperator<String> service, @Nullable Path recording) {
        this.seed = seed;
        this.service = service;
        this.recording = recording;
    }

    @Override
    public byte[] newSeed() {
        return ByteBuffer.allocate(RandomStream.SEED_BYTES)
                .putLong(RandomStream.SEED_BYTES - Long.BYTES, seed)
                .array();
    }

    @Override
    public long epochMillis() {
        return nowMillis;
    }

    @Override
    public @Nullable Path recordingFile(MatchSetup setup) {
        return recording;
    }

    @Override
    public void noteFault(String matchId, Throwable fault) {
        thrown = new IllegalStateException("The library failed: " + fault, fault);
    }

    @Override
    public void ask(String matchId, String questionId, String question, Reply reply) {
        try {
            if (service == null) {
                throw new UnsupportedOperationException();
            }
            reply.accept(true, service.apply(questionId, question));
        } catch (RuntimeException e) {
            reply.fail(e);
        }
    }

    @Override
    public void warn(String matchId, String text) {
        LoggerFactory.getLogger(TestMatch.class).warn(text);
    }

    @Override
    public void noteMistake(String matchId, String text) {
        mistake = mistake != null ? mistake : text;
    }

    @Override
    public void noteThrow(String matchId, String detail, Throwable cause) {
        hasSpared = true;
        thrown = thrown != null ? thrown : threw(detail, cause);
    }

    /** Throws what the game has done wrong since the last call. */
    void requireNoFault(IntSupplier tick) {
        IllegalStateException fault = thrown;
        Throwable error = result == null ? null : result.getError().orElse(null);
        if (result != null && error != null && (!hasSpared || result.getOutcome() == Outcome.GAME_ERROR)) {
            fault = threw(result.getDetail(), error);
        } else if (fault == null && mistake != null) {
            fault = new IllegalStateException("At tick " + tick.getAsInt() + ": " + mistake);
        }
        thrown = null;
        mistake = null;
        if (fault != null) {
            throw fault;
        }
    }

    private static IllegalStateException threw(String detail, Throwable cause) {
        return new IllegalStateException("The game threw " + detail + ": " + cause.getMessage(), cause);
    }

    void onEnded(Ending ending, TestJournal journal) {
        result = ending.result();
        if (recording != null) {

            try {
                Files.write(recording, new JournalExport(journal.reader(), ending).take());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
