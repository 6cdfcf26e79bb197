package dev.fairtick.examples.bench;

import dev.fairtick.SyncConfig;
import dev.fairtick.auth.Authenticator;
import dev.fairtick.game.GameType;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Times each feature at a usual size and at ten times it. Every figure is for one unit of work, so both should be alike. */
final class FeatureRun {
    /** Gives the figures by their labels. */
    interface Feature {
        Map<String, Double> time(int scale, Path folder) throws IOException, InterruptedException;
    }

    private FeatureRun() {}

    static Map<String, Map<String, String>> measure(Path folder) throws IOException, InterruptedException {
        Map<String, String> usual = new LinkedHashMap<>();
        Map<String, String> large = new LinkedHashMap<>();
        for (Feature feature : List.<Feature>of(
                ToolTimes::ofMatches,
                ToolTimes::ofReplays,
                ToolTimes::ofBuildStep,
                LinkTimes::ofServer,
                LinkTimes::ofClients)) {
            // The first round is for the JIT compiler.
            for (int scale : new int[] {1, 10, 1}) {
                feature.time(scale, Files.createTempDirectory(folder, "feature"))
                        .forEach((label, figure) -> (scale == 1 ? usual : large).put(label, Bench.number(figure)));
            }
        }
        Map<String, Map<String, String>> columns = new LinkedHashMap<>();
        columns.put("usual size", usual);
        columns.put("ten times that", large);
        return columns;
    }

    /** Of this checkout, whose src/tools/bench/target has the classes. */
    static Path root() {
        return Path.of(URI.create(FeatureRun.class
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .toString()))
                .resolve("../../../../..")
                .normalize();
    }

    static SyncConfig.Builder onLoopback(GameType<?> type) {
        return SyncConfig.builder(type)
                .host("127.0.0.1")
                .port(0)
                .withoutTls()
                .authenticator(Authenticator.insecureAcceptAll())
                .onMatchOver(result -> {});
    }
}
