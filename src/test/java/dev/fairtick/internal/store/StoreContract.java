package dev.fairtick.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What every store promises. */
abstract class StoreContract {
    static final String RULES = "duel 1";

    private final List<Store> opened = new ArrayList<>();

    /** A server's hold on this test's store. */
    abstract Store newHold(Store.Peer self) throws Exception;

    /** The holder dies with no goodbye. Returns the hold of whoever comes next, who can have its matches. */
    abstract Store succeed(Store dead) throws Exception;

    @AfterEach
    void closeAll() throws IOException {
        for (Store store : opened) {
            store.close();
        }
    }

    @Test
    void aMatchIsClaimedOnceWhateverItsId() throws Exception {
        Store store = open("a:1");
        for (String id : List.of("m", "M", "../m", "m'; --\0", "\u4e16".repeat(128))) {
            long key = id.hashCode();
            assertThat(store.locate(id, null, true)).isEqualTo(new Store.Absent());
            assertThat(keyOf(store.locate(id, new Store.Claim(key, RULES), true)))
                    .isEqualTo(key);
            assertThat(keyOf(store.locate(id, new Store.Claim(7, RULES), true))).isEqualTo(key);
            assertThat(store.owned()).contains(new Store.Owned(id, key));
        }
    }

    @Test
    void theNextOwnerReadsAllThatWasAppendedOnceWhereverItLay() throws Exception {
        Store store = claim(claim(open("a:1"), "m", 1), "n", 2);
        byte[] first = batch(1, "one");
        store.append(1, 1, first);
        store.write(sort(first));
        store.write(sort(first));
        store.dropLog(1);
        byte[] second = batch(1, "one", "two");
        store.append(2, 2, second);
        store.append(2, 2, second);
        store.write(sort(second));
        store.append(2, 3, batch(2, "other"));
        store.append(3, 4, batch(1, "one", "two", "three"));

        Store next = succeed(store);
        assertThat(keyOf(next.locate("m", new Store.Claim(9, RULES), true))).isEqualTo(1);
        assertThat(keyOf(next.locate("n", null, true))).isEqualTo(2);
        assertThat(next.read(1, 0, 1 << 20)).isEqualTo(journal(1, "one", "two", "three"));
        assertThat(next.read(2, 0, 1 << 20)).isEqualTo(journal(2, "other"));
        assertThat(next.createdAtMillis()).isEqualTo(store.createdAtMillis());
    }

    @Test
    void anyPartOfAJournalCanBeReadAndAGapIsZeros() throws Exception {
        Store store = claim(open("a:1"), "m", 1);
        byte[] whole = journal(1, "one", "two", "three", "four");
        Arrays.fill(whole, journal(1, "one", "two").length, journal(1, "one", "two", "three").length, (byte) 0);
        store.write(sort(batch(1, "one")));
        store.write(sort(batch(1, "one", "two")));
        store.write(sort(batch(1, "one", "two", "three", "four")));

        for (int from = 0; from <= whole.length; from++) {
            for (int most : List.of(1, 5, 20)) {
                assertThat(store.read(1, from, most))
                        .isEqualTo(Arrays.copyOfRange(whole, from, Math.min(whole.length, from + most)));
            }
        }
    }

    @Test
    void aLongLogIsTakenOverWhole() throws Exception {
        Store store = claim(open("a:1"), "m", 1);
        String[] bodies = IntStream.range(0, 4)
                .mapToObj(n -> Integer.toString(n).repeat(2_200_000))
                .toArray(String[]::new);
        for (int batch = 1; batch <= bodies.length; batch++) {
            store.append(batch, batch, batch(1, Arrays.copyOf(bodies, batch)));
        }

        assertThat(Arrays.mismatch(succeed(store).read(1, 0, 10 << 20), journal(1, bodies)))
                .isNegative();
    }

    @Test
    void closingLeavesEverythingToTheNextAndRefusesLaterCalls() throws Exception {
        Store store = claim(open("a:1"), "m", 1);
        store.append(1, 1, batch(1, "one"));
        store.close();
        assertThatIOException().isThrownBy(() -> store.append(1, 2, batch(1, "one", "late")));

        Store next = open("b:1");
        assertThat(keyOf(next.locate("m", null, true))).isEqualTo(1);
        assertThat(next.read(1, 0, 1 << 20)).isEqualTo(journal(1, "one"));
    }

    @Test
    void aRetiredMatchLeavesItsTombstoneOrNothingAndItsLogDoesNotBringItBack() throws Exception {
        Store store = claim(claim(open("a:1"), "played", 1), "dropped", 2);
        byte[] batch = batch(1, "one");
        store.append(1, 1, batch);
        for (int repeat = 0; repeat < 2; repeat++) {
            store.retire(1, new Store.Tombstone(new byte[] {4, 2}, 0, Long.MAX_VALUE));
            store.retire(2, null);
        }
        store.write(sort(batch));

        Store next = succeed(store);
        assertThat(next.locate("played", new Store.Claim(3, RULES), true))
                .isInstanceOfSatisfying(
                        Store.Finished.class,
                        finished -> assertThat(finished.summary()).containsExactly(4, 2));
        assertThat(next.locate("dropped", null, true)).isEqualTo(new Store.Absent());
        assertThat(next.owned()).isEmpty();
        assertThat(next.read(1, 0, 1 << 20)).isEmpty();
    }

    Store open(String address, String... rules) throws Exception {
        Store store = newHold(new Store.Peer(address, Set.of(rules.length == 0 ? new String[] {RULES} : rules)));
        synchronized (opened) {
            opened.add(store);
        }
        return store;
    }

    static Store claim(Store store, String matchId, long key) throws IOException {
        assertThat(keyOf(store.locate(matchId, new Store.Claim(key, RULES), true)))
                .isEqualTo(key);
        return store;
    }

    /** As the store says once it has given this server a new match. */
    static long forgottenAfterClaim(Store store, String matchId, long key) throws IOException {
        return claim(store, matchId, key).forgottenUpToMillis();
    }

    static long keyOf(Store.Location location) {
        assertThat(location).isInstanceOf(Store.Here.class);
        return ((Store.Here) location).key();
    }

    /** A batch with the last of these records of a journal. */
    static byte[] batch(long key, String... bodies) {
        ByteQueue log = new ByteQueue();
        byte[] last = bodies[bodies.length - 1].getBytes(UTF_8);
        new Records()
                .putInLog(
                        log, key, journal(key, Arrays.copyOf(bodies, bodies.length - 1)).length, last, 0, last.length);
        return log.toArray();
    }

    static byte[] journal(long key, String... bodies) {
        ByteQueue journal = new ByteQueue();
        for (String body : bodies) {
            new Records().put(journal, key, journal.size(), body.getBytes(UTF_8), 0, body.length());
        }
        return journal.toArray();
    }

    static List<Piece> sort(byte[] batch) {
        LogSorter sorter = new LogSorter(key -> true);
        sorter.add(batch, 0, batch.length);
        return sorter.pieces();
    }
}
