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
    private final Duration drainLimit;
    private volatile @Nullable SyncServer server;

    GameServer(SyncConfig config, Duration drainLimit) {
        this.config = config;
        this.drainLimit = drainLimit;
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
        try (SyncServer stopping = get()) {
            stopping.drain(drainLimit).join();
        }
    }

    @Override
    public boolean isRunning() {
        SyncServer current = server;
        return current != null && !current.whenStopped().isDone();
    }

    boolean isReady() {
        return isRunning() && get().isReady();
    }

    SyncServer get() {
        return Objects.requireNonNull(server, "The application has not started");
    }
}
