package dev.fairtick;

import dev.fairtick.internal.server.Platform;
import dev.fairtick.internal.server.ServerCore;
import java.io.IOException;
import java.nio.file.Path;

/** Opens a server's core to the simulation, which runs it without threads. */
public final class SteppedServer {
    private SteppedServer() {}

    public static ServerCore create(SyncConfig config, boolean isDevelopment, Platform platform) throws IOException {
        return new ServerCore(
                isDevelopment ? config.settings.forDevelopment(Path.of("journal")) : config.settings, platform);
    }
}
