package dev.fairtick;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Histogram;
import dev.fairtick.internal.metrics.Stats;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.stream.Collectors;

/**
 * A server's counters, gauges and histograms at about one moment, under the names of {@code docs/reference/operations.md}.
 * Immutable. Every snapshot has every sample.
 */
public final class Metrics {
    private static final String PREFIX = "fairtick_";

    private record Family(String name, String type, String help, List<Sample> samples) {}

    private final List<Family> families = new ArrayList<>();

    Metrics(Stats stats) {
        for (Count count : Count.values()) {
            add(family(PREFIX + lower(count) + "_total", "counter", count.help), "", Map.of(), stats.get(count));
        }
        Family rejections = family(PREFIX + "rejections_total", "counter", "Connections closed for cause.");
        for (RejectReason reason : RejectReason.values()) {
            add(rejections, "", Map.of("reason", lower(reason)), stats.get(reason));
        }
        Family ended = family(PREFIX + "matches_ended_total", "counter", "Matches that have a result.");
        for (Outcome outcome : Outcome.values()) {
            add(ended, "", Map.of("outcome", lower(outcome)), stats.get(outcome));
        }
        for (Gauge gauge : Gauge.values()) {
            add(family(PREFIX + lower(gauge), "gauge", gauge.help), "", Map.of(), stats.get(gauge));
        }
        histogram(
                "tick_duration_seconds",
                "Time that one match's tick took, without its socket writes.",
                stats.tickDuration);
        histogram("tick_lateness_seconds", "Time from a tick's deadline to its start.", stats.tickLateness);
        histogram("round_trip_seconds", "Round trips to clients that answer pings.", stats.roundTrip);
        histogram(
                "commit_latency_seconds",
                "Time from a batch's start to the release of its output.",
                stats.commitLatency);
        histogram("lobby_wait_seconds", "Time from a party's request until it was told its match.", stats.lobbyWait);
        histogram(
                "lobby_rating_gap",
                "Points between the best and the worst party of a queue's match.",
                stats.lobbyRatingGap);
        // Scripts written for the Skillz SDK search for these names, so no comment line may repeat them.
        add(family("games_started_counter", "", ""), "", Map.of(), stats.get(Count.MATCHES_STARTED));
        add(
                family("scheduled_tasks_gauge", "", ""),
                "",
                Map.of(),
                stats.get(Gauge.MATCHES_RUNNING) + stats.get(Gauge.MATCHES_WAITING));
    }

    /** Every sample. A histogram is its cumulative {@code _bucket} samples, its {@code _sum} and its {@code _count}. */
    public List<Sample> getSamples() {
        return families.stream().flatMap(family -> family.samples().stream()).toList();
    }

    /**
     * One value, by its name as Prometheus shows it: {@code fairtick_rejections_total{reason="bad_ticket"}}.
     *
     * @throws NoSuchElementException if there is no such sample
     */
    public double get(String nameWithLabels) {
        return getSamples().stream()
                .filter(sample -> sample.getKey().equals(nameWithLabels))
                .findFirst()
                .orElseThrow(() -> new NoSuchElementException("There is no sample " + nameWithLabels))
                .getValue();
    }

    /** The snapshot in Prometheus's text format, version 0.0.4. */
    public String toPrometheusText() {
        StringBuilder text = new StringBuilder();
        for (Family family : families) {
            if (!family.type().isEmpty()) {
                text.append("# HELP " + family.name() + " " + family.help() + "\n# TYPE " + family.name() + " "
                        + family.type() + "\n");
            }
            family.samples().forEach(sample -> text.append(sample).append('\n'));
        }
        return text.toString();
    }

    private void histogram(String name, String help, Histogram histogram) {
        Family family = family(PREFIX + name, "histogram", help);
        long total = 0;
        for (int bucket = 0; bucket < histogram.buckets(); bucket++) {
            total += histogram.count(bucket);
            add(family, "_bucket", Map.of("le", plain(histogram.upperBoundSeconds(bucket))), total);
        }
        family.samples().add(new Sample(family.name() + "_sum", Map.of(), histogram.sumSeconds(), true));
        add(family, "_count", Map.of(), total);
    }

    private Family family(String name, String type, String help) {
        Family family = new Family(name, type, help, new ArrayList<>());
        families.add(family);
        return family;
    }

    private static void add(Family family, String suffix, Map<String, String> labels, long value) {
        boolean cumulative = !family.type().equals("gauge") && !family.name().endsWith("_gauge");
        family.samples().add(new Sample(family.name() + suffix, labels, (double) value, cumulative));
    }

    private static String lower(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    private static String plain(double value) {
        return Double.isInfinite(value)
                ? "+Inf"
                : BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }

    /** One number of a snapshot. Immutable. */
    public static final class Sample {
        private final String name;
        private final Map<String, String> labels;
        private final double value;
        private final boolean cumulative;

        private Sample(String name, Map<String, String> labels, double value, boolean cumulative) {
            this.name = name;
            this.labels = labels;
            this.value = value;
            this.cumulative = cumulative;
        }

        /** The name, without labels. */
        public String getName() {
            return name;
        }

        /** The labels, which never hold a user's text. */
        public Map<String, String> getLabels() {
            return labels;
        }

        /** The value. */
        public double getValue() {
            return value;
        }

        /** Whether the value only grows, as a counter's does. */
        public boolean isCumulative() {
            return cumulative;
        }

        @Override
        public String toString() {
            return getKey() + " " + plain(value);
        }

        /** The name with the labels, as {@link Metrics#get} takes it. */
        public String getKey() {
            return labels.isEmpty()
                    ? name
                    : labels.entrySet().stream()
                            .map(label -> label.getKey() + "=\"" + label.getValue() + "\"")
                            .collect(Collectors.joining(",", name + "{", "}"));
        }
    }
}
