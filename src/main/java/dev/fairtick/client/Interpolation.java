package dev.fairtick.client;

import dev.fairtick.internal.util.Check;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Shows the others a little in the past, between two states from the server, so that they move smoothly however the states
 * arrive. Times are those of {@link System#nanoTime}. Safe for any thread.
 *
 * @param <S> what is drawn
 */
public final class Interpolation<S> {
    /** The state that lies a share of the way, from 0 to 1, between two others. */
    @FunctionalInterface
    public interface Blend<S> {
        /** It must not change either. */
        S between(S earlier, S later, double share);
    }

    private record Sample<S>(int tick, S state) {}

    private static final int MOST_SAMPLES = 256;

    /** The picture's clock moves by this share of each arrival's error, so that jitter does not show. */
    private static final double NUDGE = 0.05;

    /** A larger error is a new route or a stall, and sets the clock. */
    private static final long JUMP_NS = 250_000_000;

    private static final long CATCHING_UP_NS = 1_000_000_000;

    private final long tickNs;
    private final long delayNs;
    private final Blend<S> blend;
    private final List<Sample<S>> samples = new ArrayList<>();

    /** When the state of tick 0 would have arrived. */
    private long originNs;

    /** For a while after a stall, what was held up brings the clock straight back, as far as where it was before. */
    private long stalledAtNs;

    private long calmOriginNs;
    private double shownTick = Double.NaN;

    /**
     * Creates an interpolation with no states.
     *
     * @param tick the length of a tick, from MatchSuccess
     * @param delay how far behind the newest state to draw: two ticks or more, and the game type's {@code drawDelay}
     */
    public Interpolation(Duration tick, Duration delay, Blend<S> blend) {
        Check.millis("tick", tick, 1, 1_000);
        Check.millis("delay", delay, 0, 10_000);
        tickNs = tick.toNanos();
        delayNs = delay.toNanos();
        this.blend = Objects.requireNonNull(blend, "blend");
    }

    /**
     * Takes a state as it arrives, with the server's {@code getTickCounter}. One that is no newer is passed over,
     * unless its tick is so long past that it must be of another match.
     */
    public synchronized void add(int tick, S state, long nowNs) {
        long arrivedNs = nowNs - tick * tickNs;
        long errorNs = arrivedNs - originNs;
        int newest = samples.isEmpty()
                ? Integer.MAX_VALUE
                : samples.get(samples.size() - 1).tick();
        boolean isCatchingUp = nowNs - stalledAtNs < CATCHING_UP_NS;
        if (samples.isEmpty() || (tick < newest && errorNs > JUMP_NS)) {
            samples.clear();
            shownTick = Double.NaN;
            originNs = arrivedNs;
            stalledAtNs = nowNs - CATCHING_UP_NS;
        } else if (tick <= newest) {
            return;
        } else {
            if (errorNs > Math.max(delayNs, tickNs)) {
                calmOriginNs = isCatchingUp ? calmOriginNs : originNs;
                stalledAtNs = nowNs;
            }
            originNs += Math.abs(errorNs) > JUMP_NS ? errorNs : (long) (errorNs * NUDGE);
            originNs = isCatchingUp ? Math.min(originNs, Math.max(calmOriginNs, arrivedNs)) : originNs;
        }
        samples.add(new Sample<>(tick, state));
        if (samples.size() > MOST_SAMPLES) {
            samples.remove(0);
        }
    }

    /**
     * The state to draw now. Within a match it never goes back, and stands still when states run out. Empty before the
     * first.
     */
    public synchronized Optional<S> sample(long nowNs) {
        if (samples.isEmpty()) {
            return Optional.empty();
        }
        double due = (double) (nowNs - originNs - delayNs) / tickNs;
        double least = Double.isNaN(shownTick)
                ? samples.get(0).tick()
                : Math.max(shownTick, samples.get(0).tick());
        shownTick =
                Math.min(Math.max(due, least), samples.get(samples.size() - 1).tick());
        while (samples.size() > 1 && samples.get(1).tick() <= shownTick) {
            samples.remove(0);
        }
        Sample<S> earlier = samples.get(0);
        if (samples.size() == 1) {
            return Optional.of(earlier.state());
        }
        Sample<S> later = samples.get(1);
        return Optional.of(blend.between(
                earlier.state(), later.state(), (shownTick - earlier.tick()) / (later.tick() - earlier.tick())));
    }

    /**
     * The moment of the last {@link #sample}, to send with a shot for the server's {@code History}. NaN before the
     * first.
     */
    public synchronized double getShownTick() {
        return shownTick;
    }
}
