package dev.fairtick.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Postgres;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DatabaseStoreTest extends SharedStoreContract {
    @RegisterExtension
    static final Postgres POSTGRES = new Postgres();

    private String url;

    @BeforeEach
    void makeSchema() throws Exception {
        url = POSTGRES.newSchema();
    }

    @Override
    Store newHold(Store.Peer self) throws IOException {
        return DatabaseStore.open(Postgres.dataSource(url), self, LEASE_MS, Clock.SYSTEM);
    }

    /** It moves the stored times back. The database's start cannot be moved, so a lease that runs out is cut to nothing. */
    @Override
    void pass(long millis) {
        String span = "interval '" + millis + " ms'";
        Postgres.execute(
                url,
                "UPDATE fairtick_matches SET released_at = released_at - " + span + ", forget_at = forget_at - " + span
                        + ", usable_until = usable_until - " + span
                        + "; UPDATE fairtick_log SET renewed_at = renewed_at - " + span
                        + (millis > LEASE_MS ? "; UPDATE fairtick_servers SET lease = '0'" : ""));
    }

    @Test
    void tenServersStartAtOnceAndOneOfThemGetsEachMatch() throws Exception {
        CyclicBarrier together = new CyclicBarrier(10);
        ExecutorService threads = Executors.newCachedThreadPool();
        List<Callable<Long>> servers = LongStream.rangeClosed(1, 10)
                .<Callable<Long>>mapToObj(server -> () -> {
                    together.await();
                    Store store = open("s:" + server);
                    for (int match = 0; match < 20; match++) {
                        together.await();
                        store.locate("m" + match, new Store.Claim(100 * server + match, RULES), true);
                    }
                    return (long) store.owned().size();
                })
                .toList();
        long owned = 0;
        for (Future<Long> server : threads.invokeAll(servers)) {
            owned += server.get();
        }
        threads.shutdown();
        assertThat(owned).isEqualTo(20);
        assertThat(Postgres.execute(url, "SELECT count(*) FROM fairtick_store")).isEqualTo(1);
    }

    @Test
    void aServerWhoseConnectionsHaveEndedIsFencedBeforeItsLeaseRunsOutAndASilentOneIsNot() throws Exception {
        Store dying = DatabaseStore.open(
                Postgres.dataSource(url + "&ApplicationName=dying"),
                new Store.Peer("a:1", Set.of(RULES)),
                LEASE_MS,
                Clock.SYSTEM);
        dying.locate("m", new Store.Claim(1, RULES), true);
        dying.append(1, 1, new byte[0]);
        Store peer = open("b:1");
        pass(600);
        peer.upkeep(0);
        assertThat(dying.owned()).hasSize(1);

        Postgres.execute(
                url,
                "SELECT count(pg_terminate_backend(pid, 10000)) FROM pg_stat_activity WHERE application_name = 'dying'");
        assertThat(peer.locate("m", null, true)).isEqualTo(new Store.InDoubt());
        peer.upkeep(0);
        assertThat(peer.locate("m", null, true)).isInstanceOf(Store.Here.class);
    }

    @Test
    void aCommitThatArrivesAfterALaterOneIsRefused() throws Exception {
        Store store = claim(open("a:1"), "m", 1);
        store.append(1, 1, batch(1, "one"));
        store.append(1, 2, batch(1, "one", "two"));
        store.dropLog(1);
        assertThatIOException().isThrownBy(() -> store.append(1, 1, batch(1, "one")));
        assertThat(Postgres.execute(url, "SELECT count(*) FROM fairtick_log WHERE batch < 2"))
                .isZero();
    }

    @Test
    void aFinishedMatchLeavesNoRowOnceItsTicketsHaveExpired() throws Exception {
        Store store = claim(open("a:1"), "m", 1);
        store.write(sort(batch(1, "one")));
        store.retire(1, new Store.Tombstone(new byte[1], 5, System.currentTimeMillis()));
        assertThat(Postgres.execute(url, "SELECT count(*) FROM fairtick_journals"))
                .isZero();
        pass(Store.SHORTEST_MEMORY.toMillis());
        Store next = succeed(store);
        assertThat(Postgres.execute(url, "SELECT count(*) FROM fairtick_matches"))
                .isZero();
        assertThat(forgottenAfterClaim(next, "new", 2)).isEqualTo(-1);
    }

    @Test
    void aLaterSchemaIsRefused() throws Exception {
        open("a:1").close();
        Postgres.execute(url, "UPDATE fairtick_store SET version = 4");
        assertThatIOException().isThrownBy(() -> open("a:1")).withMessageContaining("schema version 4");
    }

    @Test
    void aServersRowCannotBeDeletedFromUnderItsMatches() throws Exception {
        claim(open("a:1"), "m", 1);
        assertThatIllegalStateException().isThrownBy(() -> Postgres.execute(url, "DELETE FROM fairtick_servers"));
    }

    @Test
    void aServerNeverSendsAClientToItsOwnAddress() throws Exception {
        claim(open("same:1"), "m", 1);
        Store twin = open("same:1");
        pass(-LEASE_MS / 4);
        assertThat(twin.locate("m", null, true)).isEqualTo(new Store.Elsewhere(""));
        assertThat(CapturedLog.containing("also has the public address same:1")).isNotEmpty();
    }
}
