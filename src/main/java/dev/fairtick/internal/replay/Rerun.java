package dev.fairtick.internal.replay;

import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.spi.Rules;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a recording's file through its game, a tick at a time, and judges whether it comes out the same. */
public final class Rerun implements Closeable {
    /** As {@code Replay.Verdict}. */
    public enum Verdict {
        CONFIRMED,
        CUT_SHORT,
        DIFFERS
    }

    /** The tick is the first that differs, or else the last whole one, or -1. */
    public record Finding(
            Verdict verdict,
            int tick,
            String summary,
            @Nullable Result result) {}

    public final MatchSetup setup;
    public final Rules rules;
    public final Replayer replayer;

    private final Path file;

    private final RecordingReader reader;
    private int last = -1;
    private @Nullable Finding finding;

    /** Throws if the file is unreadable, damaged or of another game or version, saying which. */
    public Rerun(Path file, List<Rules> gameTypes, Replayer.Observer observer) throws IOException {
        this.file = file;
        reader = RecordingReader.open(file);
        setup = reader.setup();
        Rules found = rulesOf(setup, gameTypes);
        if (found == null) {
            reader.close();
            throw new IOException(
                    file + " was played by " + setup.rulesLabel() + " and needs that code to replay, but there is only "
                            + gameTypes.stream().map(Rules::label).toList());
        }
        rules = found;
        replayer = new Replayer(setup, rules, observer);
    }

    /** Plays and returns the next tick, or returns null once there is a finding. */
    public RecordingReader.@Nullable Tick step() throws IOException {
        RecordingReader.Tick tick = finding == null ? reader.nextTick() : null;
        if (tick != null) {
            last = tick.number();
            String difference = replayer.play(tick);
            if (difference == null) {
                return tick;
            }
            finding = new Finding(
                    Verdict.DIFFERS,
                    last,
                    "tick " + last + " is the first that differs: " + difference + ". " + explain(tick),
                    null);
        } else if (finding == null) {
            finding = conclude(reader.result());
        }
        return null;
    }

    public @Nullable Finding finding() {
        return finding;
    }

    @Override
    public void close() throws IOException {
        reader.close();
    }

    private String explain(RecordingReader.Tick differing) throws IOException {
        try {
            return new Divergence(setup, rules, this::readAgain, differing).explain(null);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    /** Up to the last tick. All of them may not fit in memory. */
    private void readAgain(Consumer<RecordingReader.Tick> action) {
        try (RecordingReader again = RecordingReader.open(file)) {
            for (RecordingReader.Tick tick = again.nextTick();
                    tick != null && tick.number() < last;
                    tick = again.nextTick()) {
                action.accept(tick);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Finding conclude(@Nullable Result result) {
        if (result == null) {
            String read = last < 0 ? "it has no whole tick" : "it matches up to its last whole tick, " + last;
            return new Finding(Verdict.CUT_SHORT, last, "the recording ends before its result; " + read, null);
        }
        String difference = replayer.compareEnd(result);
        return difference == null
                ? new Finding(
                        Verdict.CONFIRMED,
                        last,
                        result.outcome() + " after " + result.ticks() + " ticks " + result.describePlayers(),
                        result)
                : new Finding(Verdict.DIFFERS, last, "the end at tick " + last + " differs: " + difference, result);
    }

    /** Null if the version that played the match is not among them. */
    public static @Nullable Rules rulesOf(MatchSetup setup, List<Rules> gameTypes) {
        return gameTypes.stream()
                .filter(type -> type.label().equals(setup.rulesLabel()))
                .findFirst()
                .orElse(null);
    }
}
