package dev.fairtick.examples.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;

/** What came of a command that was run to its end. */
record Outcome(boolean succeeded, String output) {
    /** Throws if there is no such program. */
    static Outcome of(String... command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        return new Outcome(process.waitFor() == 0, output.strip());
    }
}
