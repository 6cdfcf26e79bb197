package dev.fairtick.examples.bench;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The flags, which both processes read. */
final class Options {
    enum Key {
        RSA2048,
        RSA4096,
        EC,
        NONE
    }

    enum Journal {
        NONE,
        WRITTEN,
        SYNCED
    }

    enum Failover {
        KILL,
        /** As when its machine is lost: no connection ends. */
        FREEZE,
        DRAIN
    }

    enum Feature {
        DELTAS,
        DATAGRAMS
    }

    enum Floor {
        COST,
        ALONE;

        /** Either case will do. */
        static final class Parser implements ITypeConverter<Floor> {
            @Override
            public Floor convert(String word) {
                return switch (word.toLowerCase(Locale.ROOT)) {
                    case "cost" -> COST;
                    case "alone" -> ALONE;
                    default -> throw new TypeConversionException("expected cost or alone but was '" + word + "'");
                };
            }
        }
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

    @Option(
            names = "--tls-provider",
            description = "Who serves TLS: ${COMPLETION-CANDIDATES}. The last two are native code.")
    TlsProvider tlsProvider = TlsProvider.JDK;

    @Option(
            names = "--floor",
            paramLabel = "cost|alone",
            converter = Floor.Parser.class,
            description = {
                "Compares with a server in C that has no game, under bots in C. Needs Linux, cc and OpenSSL's headers.",
                "cost: both on one core at once, for CPU per state.",
                "alone: each in turn, for ticks, heap, and cold logins while matches run."
            })
    @Nullable
    Floor floor;

    @Option(
            names = "--contest",
            description = {
                "Measures who answers a cue first, from different distances, with and without equalising.",
                "It runs in one process without TLS, and heeds only --matches, --tick-ms, --warm-up and --seconds."
            })
    boolean contest;

    @Option(names = "--matches", description = "With --contest, the matches behind each figure. Each tick is a round.")
    int matches = 4;

    @Option(
            names = "--compare",
            description = "Runs two servers on one core, and the bots of one decline this: ${COMPLETION-CANDIDATES}.")
    @Nullable
    Feature compare;

    @Option(
            names = "--world",
            description = "In place of score-race, 16 players a match watch 200 units: ${COMPLETION-CANDIDATES}.")
    World.@Nullable Form world;

    @Option(
            names = "--quiet",
            description = "Measures turn-based matches in which nobody moves, with their players and then without.")
    boolean quiet;

    @Option(
            names = "--features",
            description =
                    "Times the kit, replays, the console, the build step, the server and the three clients, each at two sizes.")
    boolean features;

    @Option(
            names = "--lobby",
            description = "Measures pairing, and how soon a pair is told. With --database, in a fleet of three.")
    boolean lobby;

    @Option(
            names = "--pairing",
            description =
                    "Pairs duels in virtual time. It reads lines of SECONDS RATING, and prints lines of SECONDS A B.")
    boolean pairing;

    @Option(names = "--burst", description = "Measures the players while this many more log in at once.")
    int burst;

    @Option(names = "--logins", description = "Measures warm logins, fresh and resumed, with no match running.")
    boolean logins;

    @Option(
            names = "--handshake-threads",
            description =
                    "Threads for TLS handshakes; 0 keeps the library's default. With more, the server gets every core, except with --floor.")
    int handshakeThreads;

    @Option(names = "--record", description = "Records every match, into a temporary folder.")
    boolean record;

    @Option(
            names = "--console",
            description = "Has a visitor list the matches without rest. With --record, another keeps a replay running.")
    boolean console;

    @Option(names = "--journal", description = "Keeps a journal in a temporary folder: ${COMPLETION-CANDIDATES}.")
    Journal journal = Journal.NONE;

    @Option(
            names = "--database",
            paramLabel = "JDBC_URL",
            description = "Keeps a journal in PostgreSQL, in a schema that is dropped afterwards.")
    @Nullable
    String database;

    @Option(
            names = "--crash-at",
            paramLabel = "SECONDS",
            split = ",",
            description = "With --journal, kills the server when its matches are this old, and times their return.")
    int[] crashAtSeconds = {};

    @Option(
            names = "--failover",
            description =
                    "With --database, runs three servers with --players each, and takes one away: ${COMPLETION-CANDIDATES}.")
    @Nullable
    Failover failover;

    @Option(
            names = "--hold-snapshot",
            description = "With --database, holds a snapshot for --seconds, as a backup does, and times the commits.")
    boolean holdSnapshot;

    @Option(names = "--lease-seconds", description = "With --database, how long a silent server keeps its matches.")
    @Nullable
    Integer leaseSeconds;

    /** The bench sets these for its servers. */
    @Option(names = "--admin-port", hidden = true)
    int adminPort;

    @Option(names = "--schema", hidden = true)
    String schema = "";

    @Option(names = "--ignore-snapshots", hidden = true)
    boolean ignoreSnapshots;

    @Option(names = "--no-baseline", description = "Leaves out Netty, which can only imitate score-race.")
    boolean noBaseline;

    @Option(names = "--workload", description = "The class that implements Workload.")
    String workloadClass = ScoreRaceWorkload.class.getName();

    /** Refuses flags that make no sense, alone or together. */
    void check() {
        int seats = workload().playersPerMatch();
        require(
                players >= 0 && burst >= 0 && players % seats == 0 && burst % seats == 0,
                "--players and --burst must be multiples of " + seats);
        require(seconds >= 1 && tickMs >= 1, "--seconds and --tick-ms must be at least 1");
        require(key != Key.NONE || tlsProvider == TlsProvider.JDK, "--tls-provider needs a --key");
        require(journal == Journal.NONE || database == null, "--journal and --database: choose one");
        require(crashAtSeconds.length == 0 || journal != Journal.NONE, "--crash-at needs a --journal");
        require(failover == null || database != null, "--failover needs a --database");
        require(
                (crashAtSeconds.length == 0 && failover == null) || (floor == null && !logins && burst == 0),
                "--crash-at and --failover go with none of --floor, --logins and --burst");
        require(
                !holdSnapshot
                        || (database != null && failover == null && floor == null && !logins && burst == 0 && !console),
                "--hold-snapshot needs a --database, and goes with none of --failover, --floor, --logins, --burst and --console");
        require(matches >= 1 && matches <= 50, "--matches must be from 1 to 50");
        require(
                !contest || (floor == null && !logins && burst == 0 && !record && !keepsJournal()),
                "--contest goes with none of --floor, --logins, --burst, --record, --journal and --database");
        require(
                compare == null
                        || (players > 0 && floor == null && !contest && !logins && burst == 0 && !keepsJournal()),
                "--compare needs --players, and goes with none of --floor, --contest, --logins, --burst and a journal");
        require(compare != Feature.DATAGRAMS || key != Key.NONE, "--compare DATAGRAMS needs a --key");
        require(
                !console
                        || (floor != Floor.COST
                                && !contest
                                && !logins
                                && compare == null
                                && crashAtSeconds.length == 0
                                && failover == null),
                "--console goes only with a plain run, or with --floor alone");
        if (floor != null) {
            require(
                    workload() instanceof ScoreRaceWorkload,
                    "--floor plays only score-race, so it takes no --workload or --world");
            require(key != Key.NONE, "--floor needs a --key: the classic framing exists only over TLS");
            require(players > 0, "--floor needs --players");
            require(!logins, "--logins measures warm logins and --floor alone cold ones: choose one");
            require(burst == 0 || floor == Floor.ALONE, "--burst goes with --floor alone, not with --floor cost");
        }
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalArgumentException(otherwise);
        }
    }

    /** Of the database, with this run's own schema. */
    String schemaUrl() {
        return database + (String.valueOf(database).contains("?") ? "&" : "?") + "currentSchema=" + schema;
    }

    boolean keepsJournal() {
        return journal != Journal.NONE || database != null;
    }

    Workload workload() {
        if (world != null) {
            return new WorldWorkload(world);
        } else if (quiet) {
            return new QuietRun.Thinking();
        }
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
