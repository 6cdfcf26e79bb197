package dev.fairtick.internal.host;

import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.platform.NioPoller;
import dev.fairtick.internal.platform.Poller;
import dev.fairtick.internal.platform.Workers;
import java.io.IOException;
import java.security.DrbgParameters;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.random.RandomGenerator;

/** What a server takes from its machine. A simulation has its own of each. */
public record Platform(Clock clock, Poller poller, Workers workers, RandomGenerator seeds, Recorder.Disk disk) {
    static Platform real(Clock clock, Workers workers) throws IOException {
        return new Platform(clock, new NioPoller(), workers, newSeedSource(), Recorder::createPrivateFile);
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
