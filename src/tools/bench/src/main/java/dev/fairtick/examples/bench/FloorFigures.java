package dev.fairtick.examples.bench;

import dev.fairtick.examples.bench.CProcess.Report;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** Labels what the generator in C reports. */
final class FloorFigures {
    private FloorFigures() {}

    static Map<String, String> joining(Report joined) {
        Map<String, String> figures = new LinkedHashMap<>();
        figures.put("cold logins per s, matches running", Bench.number(joined.get("playing") / joined.get("seconds")));
        figures.put("tick gap p99 while others join, ms", joined.number("gap_p99_ms"));
        return figures;
    }

    static Map<String, String> delivery(Report window) {
        Map<String, String> figures = new LinkedHashMap<>();
        figures.put("players that played", window.whole("playing"));
        figures.put("connections lost", window.whole("lost"));
        figures.put("ticks delivered, %", String.format(Locale.ROOT, "%.2f", 100 * window.get("ticks_delivered")));
        figures.put("inputs per player per s", window.number("inputs_per_s"));
        figures.put("CPU, % of a core", Bench.number(100 * window.get("server_cores")));
        figures.put("the bots' CPU, % of a core", ServerProcess.botsLoad(100 * window.get("own_cores")));
        return figures;
    }

    /** These mean something only for a server that has its core to itself. */
    static Map<String, String> timing(Report window) {
        Map<String, String> figures = new LinkedHashMap<>();
        figures.put(
                "tick gap p50 / p99 / p99.9, ms",
                window.get("gap_p50_ms") < 0
                        ? "no samples"
                        : String.join(
                                " / ",
                                window.number("gap_p50_ms"),
                                window.number("gap_p99_ms"),
                                window.number("gap_p999_ms")));
        figures.put("input delay p99, ms", window.number("input_p99_ms"));
        return figures;
    }

    static Map<String, String> cost(Report window) {
        return Map.of("CPU per state, us", window.number("cpu_us_per_state"));
    }

    static Map<String, String> burst(Report joined) {
        return Map.of("burst admitted, in s", joined.whole("playing") + " in " + joined.number("seconds"));
    }
}
