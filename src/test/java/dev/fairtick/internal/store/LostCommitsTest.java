package dev.fairtick.internal.store;

import static dev.fairtick.internal.store.StoreContract.RULES;
import static dev.fairtick.internal.store.StoreContract.batch;
import static dev.fairtick.internal.store.StoreContract.claim;
import static dev.fairtick.internal.store.StoreContract.journal;
import static dev.fairtick.internal.store.StoreContract.keyOf;
import static dev.fairtick.internal.store.StoreContract.sort;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.support.Postgres;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A real PostgreSQL that goes back in time, as in a failover to a replica that lags. */
class LostCommitsTest {
    @RegisterExtension
    static final Postgres POSTGRES = new Postgres();

    private static final byte[] NOTHING = {};

    private String url;

    @BeforeEach
    void makeSchema() throws Exception {
        url = POSTGRES.newSchema();
    }

    @Test
    void liveServersWriteAgainAllThatWasLostAndNoMatchBeginsMeanwhile() throws Exception {
        Store first = claim(claim(claim(open("a:1"), "old", 1), "handed over", 2), "released", 3);
        Store second = open("b:1");
        first.append(1, 1, batch(1, "one"));
        POSTGRES.backUp();
        reconnect(first, 2);
        reconnect(second, 1);

        first.write(sort(batch(1, "one")));
        first.dropLog(1);
        first.append(2, 3, batch(1, "one", "two"));
        claim(claim(first, "new", 4), "over", 5).append(2, 4, batch(4, "other"));
        first.retire(5, new Store.Tombstone(new byte[] {7}, 0, 0));
        first.release(List.of(2L, 3L), false);
        assertThat(keyOf(second.locate("handed over", null, true))).isEqualTo(2);
        Store young = claim(open("c:1"), "young", 6);
        POSTGRES.goBack();

        reconnect(second, 2);
        for (String id : List.of("new", "over")) {
            assertThat(second.locate(id, new Store.Claim(9, RULES), true)).isEqualTo(new Store.InDoubt());
            assertThat(second.locate(id, null, true)).isEqualTo(new Store.InDoubt());
        }
        reconnect(first, 5);
        reconnect(young, 1);
        assertThat(first.owned()).map(Store.Owned::matchId).containsExactlyInAnyOrder("old", "new");
        assertThat(second.owned()).map(Store.Owned::matchId).containsExactly("handed over");
        assertThat(young.owned()).map(Store.Owned::matchId).containsExactly("young");

        first.dropLog(2);
        first.close();
        assertThat(second.read(1, 0, 100)).isEqualTo(journal(1, "one", "two"));
        assertThat(second.read(4, 0, 100)).isEqualTo(journal(4, "other"));
        assertThat(second.locate("over", new Store.Claim(9, RULES), true)).isInstanceOf(Store.Finished.class);
        assertThat(List.of(second.notesOn(1), second.notesOn(3)))
                .map(Store.Notes::mayBeBehind)
                .containsExactly(false, true);
        assertThat(StoreContract.forgottenAfterClaim(second, "next", 9)).isEqualTo(-1);
    }

    @Test
    void ofAServerThatDoesNotOutliveTheFailoverNoMatchIsTrustedAndNoTicket() throws Exception {
        claim(open("a:1"), "m", 1).append(1, 1, batch(1, "one"));
        POSTGRES.backUp();
        long beforeMillis = System.currentTimeMillis();
        Store next = open("b:1");
        windUp("a:1");

        assertThat(next.locate("m", null, true)).isInstanceOf(Store.Here.class);
        assertThat(next.forgottenUpToMillis()).isGreaterThanOrEqualTo(beforeMillis);
        assertThat(next.notesOn(1).mayBeBehind()).isTrue();
        next.confirm(1);
        assertThat(next.notesOn(1).mayBeBehind()).isFalse();
    }

    @Test
    void aFenceThatIsLostDoesNotGiveAMatchTwoOwners() throws Exception {
        Store frozen = claim(open("a:1"), "m", 1);
        Store heir = open("b:1");
        POSTGRES.backUp();
        reconnect(heir, 1);
        windUp("a:1");
        assertThat(keyOf(heir.locate("m", null, true))).isEqualTo(1);
        POSTGRES.goBack();

        reconnect(heir, 2);
        assertThatExceptionOfType(Store.LeaseLostException.class).isThrownBy(() -> reconnect(frozen, 1));
        assertThat(heir.owned()).hasSize(1);
    }

    @Test
    void commitsThatVanishWithNoRestartAreWrittenAgainToo() throws Exception {
        Store store = claim(open("a:1"), "m", 1);
        store.append(1, 1, batch(1, "one"));
        Postgres.execute(url, "DELETE FROM fairtick_log WHERE batch = 1");
        store.append(1, 2, batch(1, "one", "two"));
        store.close();

        assertThat(open("b:1").read(1, 0, 100)).isEqualTo(journal(1, "one", "two"));
    }

    private Store open(String address) throws IOException {
        return DatabaseStore.open(
                Postgres.dataSource(url), new Store.Peer(address, Set.of(RULES)), 60_000, Clock.SYSTEM);
    }

    /** Each of its two connections fails once. */
    private static void reconnect(Store store, long batch) throws IOException {
        assertThatIOException().isThrownBy(store::owned);
        assertThatIOException().isThrownBy(() -> store.append(2, batch, NOTHING));
        store.append(2, batch, NOTHING);
        store.owned();
    }

    /** A server that has just had trouble would wait a whole lease first, so a new one does it. */
    private void windUp(String address) throws IOException {
        Postgres.execute(url, "UPDATE fairtick_servers SET lease = '0' WHERE address = '" + address + "'");
        Store other = open("other:1");
        other.upkeep(0);
        other.close();
    }
}
