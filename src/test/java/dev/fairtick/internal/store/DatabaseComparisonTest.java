package dev.fairtick.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.simulation.SimDatabase;
import dev.fairtick.support.Postgres;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The simulated database gives the same answers as PostgreSQL to seeded sequences of calls, sensible or not. */
class DatabaseComparisonTest {
    @RegisterExtension
    static final Postgres POSTGRES = new Postgres();

    private static final int SEEDS = Integer.getInteger("comparison.seeds", 6);
    private static final int STEPS = 900;
    private static final int SERVERS = 3;
    private static final int MATCHES = 8;
    private static final int KEYS = 10;
    private static final int USERS = 9;
    private static final long HOUR_MS = 3_600_000;
    private static final List<String> RULES = List.of("duel 1", "duel 2");

    /** They add up to the store's bounds exactly, so that each comparison is also met at its edge. */
    private static final List<Long> PAUSES_MS =
            List.of(1L, 250L, 250L, 250L, 250L, 500L, 500L, 750L, 1_000L, 2_000L, 5_000L, HOUR_MS, 24 * HOUR_MS);

    /** They replace PostgreSQL's own functions, so that its time passes only when the test says so. */
    private static final String CLOCK = """
            CREATE TABLE clock AS SELECT 0::bigint AS now_ms, 0::bigint AS started_ms;
            CREATE FUNCTION now() RETURNS timestamptz STABLE LANGUAGE sql
              AS 'SELECT to_timestamp(now_ms / 1000) + now_ms % 1000 * interval ''1 ms'' FROM clock';
            CREATE FUNCTION pg_postmaster_start_time() RETURNS timestamptz STABLE LANGUAGE sql
              AS 'SELECT to_timestamp(started_ms / 1000) + started_ms % 1000 * interval ''1 ms'' FROM clock';
            """;

    private enum Kind {
        PASS,
        RESTART_DATABASE,
        REPLACE_SERVER,
        APPEND,
        WRITE,
        DROP_LOG,
        READ,
        LOCATE,
        OWNED,
        RETIRE,
        UPKEEP,
        BOOK,
        PEERS,
        RELEASE,
        TRIAL
    }

    private interface Call {
        Object on(Store store) throws IOException;
    }

    private interface Change {
        void on(Store store) throws IOException;
    }

    private static final class Server {
        Store real;
        Store simulated;
        Clock clock;
        long batch;
    }

    private final Set<String> met = new TreeSet<>();

    @Test
    void everyAnswerIsTheSame() throws Exception {
        Postgres.execute(
                POSTGRES.newSchema(),
                "ALTER FUNCTION now RENAME TO real_now; ALTER FUNCTION pg_postmaster_start_time RENAME TO real_start");
        for (int seed = 1; seed <= SEEDS; seed++) {
            String url = POSTGRES.newSchema();
            try (Connection connection = DriverManager.getConnection(url);
                    Statement sql = connection.createStatement()) {
                new Run(seed, url, sql).run();
            }
        }
        assertThat(met)
                .contains(
                        "locate Here",
                        "locate Finished",
                        "locate Elsewhere",
                        "locate InDoubt",
                        "locate Absent",
                        "locate LeaseLostException",
                        "append LeaseLostException",
                        "append IOException",
                        "upkeep some",
                        "peers some",
                        "askedToAbort some",
                        "refuse some",
                        "back true",
                        "back false",
                        "read some",
                        "notesOn some",
                        "booked true",
                        "booked false",
                        "let down true",
                        "let down false",
                        "ofOpenMatches some",
                        "forgotten");
    }

    private final class Run {
        final SplittableRandom random;
        final String url;
        final Statement sql;
        final SimDatabase database;
        final List<Server> servers = new ArrayList<>();
        final List<Store> opened = new ArrayList<>();
        final List<String> story = new ArrayList<>();
        long nowMs = 1_800_000_000_000L;

        Run(int seed, String url, Statement sql) {
            this.url = url;
            this.sql = sql;
            random = new SplittableRandom(seed);
            database = new SimDatabase(clockAheadBy(0), random);
            story.add("seed " + seed);
        }

        void run() throws IOException, SQLException {
            sql.execute(CLOCK);
            pass(0);
            try {
                while (servers.size() < SERVERS) {
                    servers.add(newServer());
                }
                for (int step = 0; step < STEPS; step++) {
                    step(Kind.values()[random.nextInt(Kind.values().length)], random.nextInt(SERVERS));
                }
                // Which matches fill a small room is the database's choice, so the two may differ from here on.
                pass(6_000);
                compare(newServer(), "upkeep 1", store -> store.upkeep(1).size());
            } finally {
                opened.forEach(store -> answer(store, closing -> {
                    closing.close();
                    return "";
                }));
            }
        }

        void step(Kind kind, int number) throws IOException, SQLException {
            Server server = servers.get(number);
            long key = anyKey();
            story.add(kind + " of server " + number);
            switch (kind) {
                case PASS -> pass(PAUSES_MS.get(random.nextInt(PAUSES_MS.size())));
                case RESTART_DATABASE -> {
                    if (random.nextInt(8) == 0) {
                        database.setDown(false);
                        sql.execute("UPDATE clock SET started_ms = now_ms");
                        // Most servers outlive it.
                        servers.stream().filter(any -> random.nextInt(4) > 0).forEach(this::append);
                    }
                }
                case REPLACE_SERVER -> {
                    if (random.nextInt(8) == 0) {
                        change(server, "close", Store::close);
                    } else if (random.nextInt(2) == 0) {
                        servers.set(number, newServer());
                    }
                }
                case APPEND -> append(server);
                case WRITE -> {
                    List<Piece> pieces = StoreContract.sort(anyBatch());
                    change(server, "write", store -> store.write(pieces));
                }
                case DROP_LOG -> {
                    long segment = random.nextLong(server.batch / 3 + 1);
                    change(server, "dropLog " + segment, store -> store.dropLog(segment));
                }
                case READ -> read(server, key, number);
                case LOCATE -> {
                    for (int times = 0; times < 3; times++) {
                        locate(server);
                    }
                }
                case OWNED -> listOwned(server);
                case RETIRE -> retire(server, key);
                case UPKEEP -> {
                    int room = random.nextInt(4) == 0 ? 0 : MATCHES;
                    compare(server, "upkeep " + room, store -> new HashSet<>(store.upkeep(room)));
                }
                case BOOK -> book(server);
                case PEERS -> compare(server, "peers", Store::peers);
                case RELEASE -> {
                    List<Long> keys = List.of(key, anyKey());
                    boolean onTrial = random.nextBoolean();
                    change(server, "release " + keys + " " + onTrial, store -> store.release(keys, onTrial));
                }
                case TRIAL -> {
                    List<Long> keys = LongStream.rangeClosed(1, KEYS)
                            .filter(any -> random.nextInt(4) > 0)
                            .boxed()
                            .toList();
                    compare(server, "refuse " + keys, store -> store.refuse(keys));
                    compare(server, "recall " + keys, store -> {
                        List<Store.Trial> trials = store.recall(keys);
                        trials.forEach(trial -> met.add("back " + trial.isBack()));
                        return new HashSet<>(trials);
                    });
                    change(server, "confirm " + key, store -> store.confirm(key));
                }
            }
        }

        void listOwned(Server server) {
            compare(server, "owned", store -> new HashSet<>(store.owned()));
            String id = "m" + random.nextInt(MATCHES);
            String reason = "\0 at " + nowMs;
            change(server, "askToAbort " + id, store -> store.askToAbort(id, reason));
            compare(server, "askedToAbort", store -> store.askedToAbort().entrySet());
        }

        void read(Server server, long key, int number) {
            compare(server, "read " + key, store -> HexFormat.of().formatHex(store.read(key, 0, 1 << 20)));
            compare(
                    server,
                    "notesOn " + key,
                    store -> store.notesOn(key).equals(new Store.Notes(null, false)) ? "" : store.notesOn(key));
            change(server, "note " + key, store -> store.note(new Store.Hang(key, (int) server.batch, number)));
        }

        /** Mostly the next batch, and now and then a repeat or one that comes late. */
        void append(Server server) {
            long batch = random.nextInt(5) > 0 ? ++server.batch : Math.max(1, server.batch - random.nextInt(2));
            byte[] bytes = random.nextInt(4) == 0 ? new byte[0] : anyBatch();
            change(server, "append " + batch, store -> store.append(batch / 3, batch, bytes));
        }

        void locate(Server server) {
            String id = "m" + random.nextInt(MATCHES);
            Store.Claim claim = random.nextInt(3) == 0 ? null : new Store.Claim(anyKey(), anyRules());
            boolean mayAdopt = random.nextBoolean();
            compare(server, "locate " + id + " " + claim + " " + mayAdopt, store -> {
                Store.Location location = store.locate(id, claim, mayAdopt);
                met.add("locate " + location.getClass().getSimpleName());
                if (store.forgottenUpToMillis() > 0) {
                    met.add("forgotten");
                }
                return location instanceof Store.Finished finished
                        ? HexFormat.of().formatHex(finished.summary())
                        : List.of(location, store.forgottenUpToMillis());
            });
        }

        void book(Server server) {
            String id = "m" + random.nextInt(MATCHES);
            List<Long> everyone = LongStream.rangeClosed(1, USERS).boxed().toList();
            List<Booking> wanted = random.longs(2, 1, USERS + 1)
                    .distinct()
                    .mapToObj(user -> new Booking(user, id, "t" + nowMs, "q", random.nextInt(3), random.nextInt()))
                    .toList();
            Store.Claim claim = new Store.Claim(anyKey(), anyRules());
            boolean isNew = random.nextInt(4) > 0;
            long lapseMs = random.nextBoolean() ? 0 : 1_000;
            compare(
                    server,
                    "locate " + id + " " + claim,
                    store -> store.locate(id, claim, true).getClass().getName());
            compare(server, "add " + wanted + isNew + lapseMs, store -> {
                boolean isBooked = store.bookings().add(wanted, isNew, lapseMs);
                met.add("booked " + isBooked);
                return isBooked;
            });
            String other = "m" + random.nextInt(MATCHES);
            List<Long> some =
                    everyone.stream().filter(any -> random.nextBoolean()).toList();
            if (random.nextBoolean()) {
                change(
                        server,
                        "keepOnly " + other + some,
                        store -> store.bookings().keepOnly(other, some));
            } else {
                change(server, "end " + other + some, store -> store.bookings().end(other, some));
            }
            compare(
                    server,
                    "ofOpenMatches",
                    store -> new HashSet<>(store.bookings().ofOpenMatches("q", 3)));
            compare(server, "find", store -> {
                List<Booking> found = store.bookings().find(everyone);
                found.forEach(booking -> met.add("let down " + booking.isLetDown()));
                return found.stream()
                        .map(booking -> List.of(booking.userId(), booking.matchId(), booking.token()))
                        .collect(Collectors.toSet());
            });
        }

        void retire(Server server, long key) {
            long serversMs = server.clock.epochMillis();
            long expiresAtMs = serversMs + List.of(-1, 1, 2, 30, 100, 100).get(random.nextInt(6)) * HOUR_MS;
            Store.Tombstone tombstone = random.nextInt(3) == 0
                    ? null
                    : new Store.Tombstone(
                            new byte[] {(byte) random.nextInt()}, serversMs + random.nextInt(-900, 300), expiresAtMs);
            change(server, "retire " + key + " " + tombstone, store -> store.retire(key, tombstone));
        }

        Server newServer() throws IOException {
            Store.Peer self = new Store.Peer(
                    "s:" + random.nextInt(SERVERS + 1),
                    random.nextInt(3) == 0 ? Set.copyOf(RULES) : Set.of(anyRules()));
            int leaseMs = List.of(1_000, 2_000, 5_000).get(random.nextInt(3));
            Server server = new Server();
            server.clock = clockAheadBy(random.nextLong(-2 * HOUR_MS, 2 * HOUR_MS));
            server.real = DatabaseStore.open(Postgres.dataSource(url), self, leaseMs, server.clock);
            opened.add(server.real);
            server.simulated = database.open(self, leaseMs, server.clock);
            compare(server, "open " + self, store -> List.of(store.createdAtMillis(), store.leaseNs()));
            return server;
        }

        /** Records at few places, so that they repeat, overlap and leave gaps. */
        byte[] anyBatch() {
            ByteQueue log = new ByteQueue();
            for (int count = 0; count < 4; count++) {
                byte[] body = new byte[random.nextInt(1, 12)];
                random.nextBytes(body);
                new Records().putInLog(log, anyKey(), 10L * random.nextInt(4), body, 0, body.length);
            }
            return log.toArray();
        }

        long anyKey() {
            return 1 + random.nextInt(KEYS);
        }

        String anyRules() {
            return RULES.get(random.nextInt(RULES.size()));
        }

        void pass(long millis) throws SQLException {
            nowMs += millis;
            story.add(millis + " ms pass");
            sql.execute("UPDATE clock SET now_ms = " + nowMs);
        }

        void change(Server server, String name, Change change) {
            compare(server, name, store -> {
                change.on(store);
                return "done";
            });
        }

        void compare(Server server, String name, Call call) {
            Object real = answer(server.real, call);
            story.add(name + ": " + real);
            boolean isSome = real instanceof Collection<?> all ? !all.isEmpty() : !real.equals("");
            met.add(name.split(" ")[0] + " "
                    + (real instanceof Class<?> thrown ? thrown.getSimpleName() : isSome ? "some" : "none"));
            assertThat(answer(server.simulated, call))
                    .as(() -> String.join("\n", story))
                    .isEqualTo(real);
            assertThat(server.simulated.isWhole())
                    .as(() -> String.join("\n", story))
                    .isEqualTo(server.real.isWhole());
        }

        Object answer(Store store, Call call) {
            try {
                return call.on(store);
            } catch (IOException e) {
                return e instanceof Store.LeaseLostException ? e.getClass() : IOException.class;
            }
        }

        Clock clockAheadBy(long millis) {
            return new Clock() {
                @Override
                public long nanoTime() {
                    return epochMillis() * 1_000_000;
                }

                @Override
                public long epochMillis() {
                    return nowMs + millis;
                }
            };
        }
    }
}
