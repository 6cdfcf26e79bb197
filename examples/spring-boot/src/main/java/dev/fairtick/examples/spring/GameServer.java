package dev.fairtick.examples.spring;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.context.SmartLifecycle;

/** Starts the server with the application, and drains it before the web server and the database go. */
final class GameServer implements SmartLifecycle {
    private final SyncConfig config;

    private volatile @Nullable SyncServer server;

    GameServer(SyncConfig config) {
        this.config = config;
    }

    @Override
    public void start() {
        try {
            server = SyncServer.start(config);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void stop() {
        // In a fleet this hands the matches over. With a folder, those that are not over by then wait for the next
        // start.
        try (SyncServer stopping = get()) {
            stopping.drain(Duration.ofSeconds(3)).join();
        }
    }

    @Override
    public boolean isRunning() {
        SyncServer current = server;
        return current != null && !current.whenStopped().isDone();
    }

    SyncServer get() {
        return Objects.requireNonNull(server, "The application has not started");
    }
}
