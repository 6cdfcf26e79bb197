package dev.fairtick.internal.referee;

import dev.fairtick.game.Latency;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** A {@link Latency}, in the order of its methods. A round trip that is not known is negative. */
public record LatencyFigures(List<Integer> micros) implements Latency {
    public static final int COUNT = 5;

    @Override
    public Optional<Duration> getShortestRoundTrip() {
        return figure(0);
    }

    @Override
    public Optional<Duration> getMeanRoundTrip() {
        return figure(1);
    }

    @Override
    public Optional<Duration> getLongestRoundTrip() {
        return figure(2);
    }

    @Override
    public Duration getMeanDelay() {
        return figure(3).orElse(Duration.ZERO);
    }

    @Override
    public Duration getLongestDelay() {
        return figure(4).orElse(Duration.ZERO);
    }

    /** The least, mean and longest round trip, and the mean and longest hold. */
    @Override
    public String toString() {
        return "roundTripMs=" + (micros.get(0) < 0 ? "unknown" : millis(0, 3)) + " delayMs=" + millis(3, COUNT);
    }

    private Optional<Duration> figure(int index) {
        return micros.get(index) < 0 ? Optional.empty() : Optional.of(Duration.ofNanos(1_000L * micros.get(index)));
    }

    private String millis(int from, int to) {
        return micros.subList(from, to).stream()
                .map(value -> Long.toString(Math.round(value / 1e3)))
                .collect(Collectors.joining("/"));
    }
}
