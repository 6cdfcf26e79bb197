package dev.fairtick.examples.bench;

import picocli.CommandLine.Option;

/** The flags, which both processes read. */
final class Options {
    enum Key {
        RSA2048,
        RSA4096,
        EC,
        NONE
    }

    @Option(names = "--players", description = "Bots that play throughout; 0 measures an idle server.")
    int players = 500;

    @Option(names = "--tick-ms", description = "The length of a tick.")
    int tickMs = 30;

    @Option(names = "--warm-up", description = "Seconds of play before measuring.")
    int warmUpSeconds = 20;

    @Option(names = "--seconds", description = "Seconds to measure.")
    int seconds = 10;

    @Option(names = "--key", description = "The certificate: ${COMPLETION-CANDIDATES}. NONE means no TLS.")
    Key key = Key.RSA2048;

    @Option(names = "--burst", description = "Measures the players while this many more log in at once.")
    int burst;

    @Option(names = "--logins", description = "Measures logins per second, fresh and resumed, in place of play.")
    boolean logins;

    @Option(names = "--handshake-threads", description = "Threads for TLS handshakes; 0 leaves them on the loop.")
    int handshakeThreads;

    @Option(names = "--record", description = "Records every match, into a temporary folder.")
    boolean record;

    @Option(names = "--no-baseline", description = "Leaves out Netty, which can only imitate score-race.")
    boolean noBaseline;

    @Option(names = "--workload", description = "The class that implements Workload.")
    String workloadClass = ScoreRaceWorkload.class.getName();

    Workload workload() {
        try {
            return Class.forName(workloadClass)
                    .asSubclass(Workload.class)
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException | ClassCastException e) {
            throw new IllegalArgumentException(
                    workloadClass + " is not a Workload on the class path with a public constructor", e);
        }
    }
}
