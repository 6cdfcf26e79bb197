package dev.fairtick.internal.server;

import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.platform.NioPoller;
import dev.fairtick.internal.platform.Poller;
import dev.fairtick.internal.platform.Workers;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.store.DatabaseStore;
import dev.fairtick.internal.store.DiskFolder;
import dev.fairtick.internal.store.Folder;
import dev.fairtick.internal.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.security.DrbgParameters;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import javax.sql.DataSource;

/** What a server takes from its machine. A simulation has its own of each. */
public record Platform(
        Clock clock,
        Poller poller,
        Workers workers,
        RandomGenerator seeds,
        Recorder.Disk disk,
        Folders folders,
        Databases databases,
        LongSupplier build) {
    /** Opens a journal's folder. */
    public interface Folders {
        Folder lock(Path path) throws IOException;
    }

    /** Takes a lease in a journal's database. */
    public interface Databases {
        Store open(DataSource source, Store.Peer self, int leaseMs, Clock clock) throws IOException;
    }

    static Platform real(Clock clock, Workers workers, List<Rules> gameTypes) throws IOException {
        return new Platform(
                clock,
                new NioPoller(),
                workers,
                newSeedSource(),
                Recorder::createPrivateFile,
                DiskFolder::lock,
                new RealDatabases(),
                () -> Builds.fingerprint(
                        gameTypes.stream().<Class<?>>map(Rules::origin).toList()));
    }

    /** Not a lambda, which would load java.sql in a server that needs none. */
    private static final class RealDatabases implements Databases {
        @Override
        public Store open(DataSource source, Store.Peer self, int leaseMs, Clock clock) throws IOException {
            return DatabaseStore.open(source, self, leaseMs, clock);
        }
    }

    private static SecureRandom newSeedSource() {
        SecureRandom seeds;
        try {
            // The default source reads a device under a lock that the whole JVM shares.
            seeds = SecureRandom.getInstance(
                    "DRBG", DrbgParameters.instantiation(256, DrbgParameters.Capability.NONE, null));
        } catch (NoSuchAlgorithmException e) {
            seeds = new SecureRandom();
        }
        // The first draw seeds it from the system, which may block, so it happens before the loop runs.
        seeds.nextInt();
        return seeds;
    }
}
