package dev.fairtick.internal.store;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.simulation.SimDatabase;
import java.io.IOException;
import java.util.SplittableRandom;

/** The simulation's stand-in keeps the same promises as PostgreSQL. */
class SimDatabaseTest extends SharedStoreContract implements Clock {
    private long nowMillis = 1_000_000;
    private final SimDatabase database = new SimDatabase(this, new SplittableRandom(1));

    @Override
    public long nanoTime() {
        return nowMillis * 1_000_000;
    }

    @Override
    public long epochMillis() {
        return nowMillis;
    }

    @Override
    Store newHold(Store.Peer self) throws IOException {
        return database.open(self, LEASE_MS, this);
    }

    @Override
    void pass(long millis) {
        nowMillis += millis;
    }
}
