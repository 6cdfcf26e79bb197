package dev.fairtick.replay;

import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.journal.RecordingReader.Tick;
import dev.fairtick.internal.replay.Narration;
import dev.fairtick.internal.replay.Replayer;
import dev.fairtick.internal.replay.Rerun;
import dev.fairtick.internal.spi.Rules;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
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

    private final Rerun.Finding finding;

    private Replay(Rerun.Finding finding) {
        this.finding = finding;
    }

    static Optional<Replay> of(Rerun rerun) {
        return Optional.ofNullable(rerun.finding()).map(Replay::new);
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
        return Verdict.valueOf(finding.verdict().name());
    }

    /** The first tick that differs, or else the last whole one; -1 if there is none. */
    public int getTick() {
        return finding.tick();
    }

    /** The result as recorded, without a game's exception. Empty unless the replay read as far as that. */
    public Optional<MatchResult> getResult() {
        return Optional.ofNullable(finding.result());
    }

    /** The verdict and its grounds, for people to read. */
    @Override
    public String toString() {
        return finding.verdict() + ": " + finding.summary();
    }

    private static Replay replay(Path file, @Nullable Consumer<String> lines, GameType<?>[] gameTypes)
            throws IOException {
        try (Rerun rerun =
                new Rerun(file, Arrays.stream(gameTypes).map(Rules::of).toList(), Replayer.Observer.NONE)) {
            if (lines != null) {
                Narration.introduce(rerun.setup).forEach(lines);
            }
            for (Tick tick = rerun.step(); tick != null; tick = rerun.step()) {
                if (lines != null) {
                    tell(rerun, tick, lines);
                }
            }
            return of(rerun).orElseThrow();
        }
    }

    private static void tell(Rerun rerun, Tick tick, Consumer<String> lines) {
        double seconds = (double) tick.number() * rerun.setup.settings().tickNs() / 1e9;
        tick.entries().stream()
                .filter(Narration::isWorthTelling)
                .forEach(entry -> lines.accept(String.format(
                        Locale.ROOT,
                        "%8.2f s  tick %-6d %s: %s%s",
                        seconds,
                        tick.number(),
                        entry.userId() == 0 ? "server" : "user " + entry.userId(),
                        Narration.describe(entry, rerun.rules),
                        switch (rerun.replayer.rulingOn(entry)) {
                            case TAKEN -> "";
                            case REFUSED -> " (refused)";
                            case TOO_LATE -> " (too late)";
                        })));
    }
}
