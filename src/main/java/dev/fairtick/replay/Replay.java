package dev.fairtick.replay;

import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.journal.Divergence;
import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.journal.RecordingReader.Tick;
import dev.fairtick.internal.journal.Replayer;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.spi.Rules;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What came of running a recording through its game's code again. Immutable. */
public final class Replay {
    /** How a replay compares with its recording. More may follow. */
    public enum Verdict {
        /** The recording is whole, and every tick and the result came out the same. */
        CONFIRMED,
        /** The file ends before the result. Every whole tick in it came out the same. */
        CUT_SHORT,
        /** A tick or the result came out differently. */
        DIFFERS
    }

    private final Verdict verdict;
    private final int tick;
    private final String summary;
    private final @Nullable MatchResult result;

    private Replay(Verdict verdict, int tick, String summary, @Nullable MatchResult result) {
        this.verdict = verdict;
        this.tick = tick;
        this.summary = summary;
        this.result = result;
    }

    /**
     * Replays a recording on the calling thread, with the settings that it recorded.
     *
     * @param gameTypes must include the recording's, in the version that played it
     * @throws IOException if the file is unreadable, damaged or of another game or version, saying which
     */
    public static Replay run(Path recording, GameType<?>... gameTypes) throws IOException {
        return replay(recording, null, gameTypes);
    }

    /**
     * As {@link #run(Path, GameType...)}, and tells the match's story as it goes.
     *
     * @param timeline gets one line for people to read per event; the wording may change
     * @throws IOException if the file is unreadable, damaged or of another game or version, saying which
     */
    public static Replay run(Path recording, Consumer<String> timeline, GameType<?>... gameTypes) throws IOException {
        return replay(recording, timeline, gameTypes);
    }

    /** How the replay compares. */
    public Verdict getVerdict() {
        return verdict;
    }

    /** The first tick that differs, or else the last whole one; -1 if there is none. */
    public int getTick() {
        return tick;
    }

    /** The result as recorded, without a game's exception. Empty unless the replay read as far as that. */
    public Optional<MatchResult> getResult() {
        return Optional.ofNullable(result);
    }

    /** The verdict and its grounds, for people to read. */
    @Override
    public String toString() {
        return verdict + ": " + summary;
    }

    private static Replay replay(Path file, @Nullable Consumer<String> lines, GameType<?>[] gameTypes)
            throws IOException {
        if (!Files.isReadable(file) || Files.isDirectory(file)) {
            throw new IOException(file + " is not a file that can be read");
        }
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            RecordingReader reader = new RecordingReader(in, file);
            Rules rules = rulesFor(reader.setup(), file, gameTypes);
            Timeline timeline = lines == null ? null : new Timeline(reader.setup(), rules, lines);
            Replayer replayer = new Replayer(reader.setup(), rules);
            int last = -1;
            for (Tick tick = reader.nextTick(); tick != null; tick = reader.nextTick()) {
                last = tick.number();
                String difference = replayer.play(tick);
                if (difference != null) {
                    return new Replay(
                            Verdict.DIFFERS,
                            last,
                            "tick " + last + " is the first that differs: " + difference + ". "
                                    + explain(file, rules, last),
                            null);
                }
                if (timeline != null) {
                    timeline.tell(tick, replayer::wasRefused);
                }
            }
            return conclude(reader.result(), replayer, last);
        }
    }

    private static String explain(Path file, Rules rules, int differing) throws IOException {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            RecordingReader reader = new RecordingReader(in, file);
            List<Tick> ticks = new ArrayList<>();
            do {
                ticks.add(Objects.requireNonNull(reader.nextTick()));
            } while (ticks.get(ticks.size() - 1).number() < differing);
            return new Divergence(reader.setup(), rules, ticks).explain(null);
        }
    }

    private static Replay conclude(@Nullable Result result, Replayer replayer, int last) {
        if (result == null) {
            String read = last < 0 ? "it has no whole tick" : "it matches up to its last whole tick, " + last;
            return new Replay(Verdict.CUT_SHORT, last, "the recording ends before its result; " + read, null);
        }
        String difference = replayer.compareEnd(result);
        return difference == null
                ? new Replay(
                        Verdict.CONFIRMED,
                        last,
                        result.outcome() + " after " + result.ticks() + " ticks " + result.players(),
                        result)
                : new Replay(Verdict.DIFFERS, last, "the end at tick " + last + " differs: " + difference, result);
    }

    private static Rules rulesFor(MatchSetup setup, Path file, GameType<?>[] gameTypes) throws IOException {
        List<Rules> all = Arrays.stream(gameTypes).map(Rules::of).toList();
        String wanted = setup.rulesLabel();
        List<String> known = all.stream().map(Rules::label).toList();
        if (!known.contains(wanted)) {
            throw new IOException(
                    file + " was played by " + wanted + " and needs that code to replay, but there is only " + known);
        }
        return all.get(known.indexOf(wanted));
    }
}
