package dev.fairtick.replay;

import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.referee.Referee;
import dev.fairtick.internal.replay.Replayer;
import dev.fairtick.internal.replay.Rerun;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.Check;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * A recording that is played one tick at a time, with its game and messages in view. For one thread.
 *
 * <pre>{@code
 * try (Playback<Arena> playback = Playback.open(file, Arena.TYPE)) {
 *     while (playback.step()) {
 *         draw(playback.getGame(), playback.getMessages());
 *     }
 * }
 * }</pre>
 *
 * @param <G> the game's class
 */
public final class Playback<G extends Game<?>> implements Closeable {
    private final Path recording;
    private final List<Rules> rules;
    private final List<Supplier<PlayedMessage>> seen = new ArrayList<>();
    private Rerun rerun;
    private List<PlayedMessage> messages = List.of();
    private int tick = -1;

    private Playback(Path recording, GameType<G> gameType) throws IOException {
        this.recording = recording;
        rules = List.of(Rules.of(gameType));
        rerun = new Rerun(recording, rules, new Watcher());
    }

    /**
     * Opens a recording, before its first tick.
     *
     * @throws IOException if the file is unreadable, damaged or of another game or version, saying which
     */
    public static <G extends Game<?>> Playback<G> open(Path recording, GameType<G> gameType) throws IOException {
        return new Playback<>(recording, gameType);
    }

    /**
     * Plays the next tick.
     *
     * @return false if there is none
     * @throws IOException if the file is damaged there, or the game plays it differently, as after a change to its rules or
     *     messages
     */
    public boolean step() throws IOException {
        seen.clear();
        RecordingReader.Tick played = rerun.step();
        messages = seen.stream().map(Supplier::get).toList();
        tick = played != null ? played.number() : getReplay().orElseThrow().getTick();
        if (played == null && getReplay().orElseThrow().getVerdict() == Replay.Verdict.DIFFERS) {
            throw new IOException(
                    recording + " does not play on this code. " + getReplay().orElseThrow());
        }
        return played != null;
    }

    /**
     * Goes to a tick, or to the next if a stall skipped it. Going back plays a new game from the start, so take
     * {@link #getGame} again.
     *
     * @return false if the recording ends before
     * @throws IOException as {@link #step} does
     */
    public boolean seek(int wanted) throws IOException {
        if (Check.range("A tick", wanted, 0, Integer.MAX_VALUE) < tick || rerun.finding() != null) {
            rerun.close();
            rerun = new Rerun(recording, rules, new Watcher());
            tick = -1;
        }
        boolean goesOn = true;
        while (goesOn && tick < wanted) {
            goesOn = step();
        }
        return goesOn;
    }

    /** The number of the tick just played, or -1. It jumps over ticks that a stall skipped. */
    public int getTick() {
        return tick;
    }

    /** The length of a tick in this recording. */
    public Duration getTickLength() {
        return Duration.ofNanos(rerun.setup.settings().tickNs());
    }

    /**
     * The game as that tick left it. Only read it, or the rest may differ.
     *
     * @throws IllegalStateException before the first tick
     */
    @SuppressWarnings("unchecked") // The game type's supplier made it.
    public G getGame() {
        Object game = rerun.replayer.game();
        if (game == null) {
            throw new IllegalStateException("There is no game before the first tick: call step");
        }
        return (G) game;
    }

    /** That tick's input and all that the game wrote, in the order in which they happened. */
    public List<PlayedMessage> getMessages() {
        return messages;
    }

    /** The verdict and the result, once {@link #step} has returned false. */
    public Optional<Replay> getReplay() {
        return Replay.of(rerun);
    }

    /** Closes the file. */
    @Override
    public void close() throws IOException {
        rerun.close();
    }

    private final class Watcher implements Replayer.Observer {
        @Override
        public void onEntry(RecordingReader.Entry entry, Referee referee) {
            if (entry.event().isInput()) {
                // Only the end of the tick tells what became of it.
                seen.add(() -> new PlayedMessage(
                        switch (rerun.replayer.rulingOn(entry)) {
                            case TAKEN -> PlayedMessage.Kind.INPUT;
                            case REFUSED -> PlayedMessage.Kind.REFUSED_INPUT;
                            case TOO_LATE -> PlayedMessage.Kind.LATE_INPUT;
                        },
                        entry.userId(),
                        entry.data()));
            }
        }

        @Override
        public void onMessage(boolean toSpectator, long userId, byte[] message, int from, int length) {
            PlayedMessage written = new PlayedMessage(
                    toSpectator ? PlayedMessage.Kind.TO_SPECTATOR : PlayedMessage.Kind.TO_PLAYER,
                    userId,
                    Arrays.copyOfRange(message, from, from + length));
            seen.add(() -> written);
        }
    }
}
