package dev.fairtick.examples.bench;

import dev.fairtick.auth.Ticket;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.SyncClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;

/** Measures warm logins, with no match running: each bot connects again as soon as it is in. */
final class LoginRun {
    private static final int BOTS = 16;

    private final ServerProcess server;
    private final ClientLoop loop;
    private final boolean resuming;
    private final AtomicLong logins = new AtomicLong();

    private LoginRun(ServerProcess server, ClientLoop loop, boolean resuming) {
        this.server = server;
        this.loop = loop;
        this.resuming = resuming;
    }

    /** Returns the figures by their labels. */
    static Map<String, String> measure(ServerProcess server, Options options) throws IOException, InterruptedException {
        if (options.tlsProvider == TlsProvider.CONSCRYPT) {
            System.err.println("  Conscrypt issues no TLS 1.3 tickets here, so its resumed logins are full handshakes");
        }
        Map<String, String> figures = new LinkedHashMap<>();
        for (String kind : List.of("fresh", "resumed")) {
            System.err.println("  " + kind + " logins");
            try (ClientLoop loop = ClientLoop.start()) {
                LoginRun run = new LoginRun(server, loop, kind.equals("resumed"));
                for (long user = 1; user <= BOTS; user++) {
                    run.new Bot(Ticket.builder(kind + user, user)
                                    .roster(LongStream.range(
                                                    user,
                                                    user + options.workload().playersPerMatch())
                                            .toArray())
                                    .build())
                            .logIn();
                }
                TimeUnit.SECONDS.sleep(options.warmUpSeconds);
                ServerProcess.Usage before = server.usage();
                run.logins.set(0);
                TimeUnit.SECONDS.sleep(options.seconds);
                double count = (double) run.logins.get();
                ServerProcess.Usage after = server.usage();
                figures.put(
                        "warm " + kind + " logins per s, no matches",
                        Bench.number(count * 1e9 / (after.atNs() - before.atNs())));
                figures.put(
                        kind + " login, CPU ms: all / loop",
                        Bench.number((after.cpuNs() - before.cpuNs()) / 1e6 / count) + " / "
                                + Bench.number((after.loopCpuNs() - before.loopCpuNs()) / 1e6 / count));
                figures.put(kind + ", the bots' CPU, %", after.botsLoadSince(before));
            }
        }
        return figures;
    }

    private final class Bot {
        private final Ticket ticket;
        /** Its TLS context holds the session that a later connection resumes. */
        private final SyncClient.Builder kept = newClient();

        Bot(Ticket ticket) {
            this.ticket = ticket;
        }

        void logIn() {
            try {
                (resuming ? kept : newClient()).connect(ticket.getMatchId(), ticket.getUserId(), server.sign(ticket));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        private SyncClient.Builder newClient() {
            return server.newClient().loop(loop).onConnection((client, event) -> {
                logins.incrementAndGet();
                client.close();
                logIn();
            });
        }
    }
}
