package dev.fairtick.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

/** What a store promises that many servers share. */
abstract class SharedStoreContract extends StoreContract {
    static final int LEASE_MS = 60_000;

    /** Time passes, by the store's clock. */
    abstract void pass(long millis);

    @Override
    Store succeed(Store dead) throws Exception {
        pass(LEASE_MS + 1);
        Store next = open("b:1");
        next.upkeep(0);
        return next;
    }

    @Test
    void othersLearnWhereAMatchIsAndCannotTouchItWithinTheLease() throws Exception {
        Store owner = claim(open("a:1"), "m", 1);
        Store other = open("b:1");
        pass(-LEASE_MS / 4);
        assertThat(other.locate("m", new Store.Claim(2, RULES), true)).isEqualTo(new Store.Elsewhere("a:1"));

        pass(LEASE_MS / 2);
        assertThat(other.upkeep(10)).isEmpty();
        assertThat(other.locate("m", null, true)).isEqualTo(new Store.InDoubt());
        other.write(sort(batch(1, "forged")));
        other.release(List.of(1L), false);
        other.retire(1, null);
        assertThat(owner.owned()).hasSize(1);
        assertThat(owner.read(1, 0, 1 << 20)).isEmpty();
    }

    @Test
    void anOwnerThatWasSucceededCanChangeNothing() throws Exception {
        Store frozen = claim(open("a:1"), "m", 1);
        frozen.append(1, 1, batch(1, "one"));
        Store next = succeed(frozen);
        assertThat(keyOf(next.locate("m", null, true))).isEqualTo(1);

        byte[] late = batch(1, "one", "late");
        assertThatThrownBy(() -> frozen.append(1, 2, late)).isInstanceOf(Store.LeaseLostException.class);
        assertThatThrownBy(() -> frozen.locate("n", new Store.Claim(2, RULES), true))
                .isInstanceOf(Store.LeaseLostException.class);
        frozen.write(sort(late));
        frozen.retire(1, null);
        frozen.close();
        assertThat(next.owned()).hasSize(1);
        assertThat(next.read(1, 0, 1 << 20)).isEqualTo(journal(1, "one"));
    }

    @Test
    void aReleasedMatchGoesToAServerWithItsRulesAndFailingThatToAny() throws Exception {
        Store leaving = claim(claim(open("a:1"), "m", 1), "n", 2);
        Store newer = open("b:1", "duel 2");
        leaving.release(List.of(1L, 2L), false);
        assertThat(newer.locate("m", null, true)).isEqualTo(new Store.InDoubt());

        pass(6_000);
        Store able = open("c:1");
        assertThat(newer.upkeep(10)).isEmpty();
        assertThat(able.upkeep(1)).hasSize(1);
        able.close();
        leaving.close();
        pass(6_000);
        assertThat(newer.upkeep(10)).hasSize(2);
    }
}
