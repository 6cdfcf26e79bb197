package dev.fairtick.examples.spring;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.KeyFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.springframework.jdbc.core.simple.JdbcClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Three backends and a PostgreSQL of its own, all on loopback. It stops by itself. */
@Command(
        name = "examples/run soak",
        mixinStandardHelpOptions = true,
        showDefaultValues = true,
        description = "Exits 0 only if all coins are accounted for, none is held, and each match has one result.")
public final class Soak implements Callable<Integer> {
    private static final int SERVERS = 3;
    private static final int SECONDS_BETWEEN_FAULTS = 10;

    private enum Fault {
        KILL,
        DRAIN,
        RESTART_DATABASE
    }

    @Option(names = "--seconds", description = "For how long the bots go on queueing.")
    int seconds = 600;

    @Option(names = "--players", description = "The number of bots.")
    int players = 200;

    private final Map<Integer, Process> servers = new ConcurrentHashMap<>();
    private final Map<Fault, Integer> faults = new EnumMap<>(Fault.class);
    private final Path folder = Files.createTempDirectory("fairtick-soak");
    private final KeyFiles keys = new KeyFiles(folder);
    private String url = "";

    private Soak() throws IOException {
        // PostgreSQL may run as another user.
        folder.toFile().setExecutable(true, false);
    }

    public static void main(String[] arguments) throws IOException {
        Commands.run(new Soak(), arguments);
    }

    @Override
    public Integer call() throws IOException, InterruptedException, GeneralSecurityException {
        String pin = keys.make("EC", 256).tls().getPublicKeyString();
        url = postgres("start");
        Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
        System.out.println("The servers' logs are in " + folder);
        for (int server = 0; server < SERVERS; server++) {
            start(Commands.freePort());
        }
        List<Integer> ports = List.copyOf(servers.keySet());
        JdbcClient database = JdbcClient.create(Commands.database(url));
        Gamblers bots = new Gamblers(ports, pin);
        for (int bot = 0; bot < players; bot++) {
            bots.add(new Accounts(database).create("Bot " + bot));
        }
        Random random = new Random();
        long endNs = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds);
        for (int turn = 0; System.nanoTime() < endNs; turn++) {
            TimeUnit.SECONDS.sleep(SECONDS_BETWEEN_FAULTS);
            strike(Fault.values()[turn % Fault.values().length], ports.get(random.nextInt(SERVERS)));
        }
        bots.stop();
        for (int second = 0;
                second < 180 && (!bots.areIdle() || count(database, "settlement WHERE NOT done") > 0);
                second++) {
            TimeUnit.SECONDS.sleep(1);
        }
        return audit(database, bots) ? 0 : 1;
    }

    private boolean audit(JdbcClient database, Gamblers bots) {
        long coins =
                database.sql("SELECT sum(coins) FROM account").query(Long.class).single();
        long held = count(database, "stake");
        long open = count(database, "settlement WHERE NOT done");
        Map<Long, Long> wallets = new HashMap<>();
        database.sql("SELECT user_id, coins - " + Accounts.WELCOME_COINS + " FROM account")
                .query(row -> {
                    wallets.put(row.getLong(1), row.getLong(2));
                });
        long wrong = wallets.entrySet().stream()
                .filter(wallet -> wallet.getValue() != bots.winningsOf(wallet.getKey()))
                .count();
        System.out.println("Faults: " + faults);
        System.out.println("Matches: "
                + database.sql("SELECT outcome || ' ' || count(DISTINCT match_id) FROM result GROUP BY outcome")
                        .query(String.class)
                        .list());
        System.out.println("Coins: " + coins + " of " + players * Accounts.WELCOME_COINS + ". Stakes held: " + held
                + ". Matches with no result: " + open);
        System.out.println("Wallets that differ from what their player was told: " + wrong + ". Clients that failed: "
                + bots.failures());
        return coins == players * Accounts.WELCOME_COINS
                && held + open + wrong + bots.failures() == 0
                && bots.areIdle()
                && count(database, "result WHERE outcome = 'COMPLETED'") > 0;
    }

    private static long count(JdbcClient database, String rows) {
        return database.sql("SELECT count(*) FROM " + rows).query(Long.class).single();
    }

    private void strike(Fault fault, int port) throws IOException, InterruptedException {
        System.out.println(fault == Fault.RESTART_DATABASE ? fault : fault + " " + port);
        faults.merge(fault, 1, Integer::sum);
        if (fault == Fault.RESTART_DATABASE) {
            postgres("crash");
            TimeUnit.SECONDS.sleep(2);
            postgres("start");
            return;
        }
        Process server = Objects.requireNonNull(servers.get(port));
        if (fault == Fault.KILL) {
            server.destroyForcibly();
        } else {
            server.destroy();
        }
        server.waitFor();
        start(port);
    }

    private void start(int port) throws IOException, InterruptedException {
        Path log = folder.resolve(port + "-" + System.currentTimeMillis() + ".log");
        Process server = new ProcessBuilder(
                        Commands.javaTool("java"),
                        "-Xmx256m",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Backend.class.getName(),
                        "--server.port=0",
                        "--fairtick.port=" + port,
                        "--fairtick.database=" + url,
                        "--fairtick.certificate=" + keys.certificate(),
                        "--fairtick.key=" + keys.key())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        servers.put(port, server);
        while (!Files.readString(log).contains("Started Backend")) {
            if (server.waitFor(100, TimeUnit.MILLISECONDS)) {
                throw new IOException("A server did not start: see " + log);
            }
        }
    }

    private void stop() {
        servers.values().forEach(Process::destroyForcibly);
        try {
            postgres("stop");
            Commands.deleteTree(folder.resolve("postgres"));
        } catch (IOException | InterruptedException e) {
            System.err.println(e.getMessage());
        }
    }

    private String postgres(String action) throws IOException, InterruptedException {
        Process script = new ProcessBuilder(
                        System.getProperty("examples", "examples") + "/postgres",
                        action,
                        folder.resolve("postgres").toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String printed = script.inputReader(UTF_8).readLine();
        if (script.waitFor() != 0) {
            throw new IOException("PostgreSQL did not " + action);
        }
        return Objects.requireNonNullElse(printed, "");
    }
}
