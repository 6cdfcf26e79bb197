package dev.fairtick.simulation;

import dev.fairtick.SyncConfig;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import javax.sql.DataSource;

/** Where the simulated servers keep their journal. */
enum Storage {
    NONE,
    FOLDER,
    SYNCED_FOLDER,
    /** With three servers. */
    DATABASE;

    static final Duration LEASE = Duration.ofSeconds(2);

    /** The simulated platform never calls it. */
    private static final DataSource UNUSED = (DataSource) java.lang.reflect.Proxy.newProxyInstance(
            Storage.class.getClassLoader(), new Class<?>[] {DataSource.class}, (proxy, method, arguments) -> {
                throw new UnsupportedOperationException();
            });

    int servers() {
        return this == DATABASE ? 3 : 1;
    }

    SyncConfig configure(SyncConfig.Builder config, InetAddress server) {
        return (switch (this) {
                    case NONE -> config;
                    case FOLDER, SYNCED_FOLDER ->
                        config.journalTo(Path.of("journal")).syncJournal(this == SYNCED_FOLDER);
                    case DATABASE ->
                        config.journalTo(UNUSED, server.getHostAddress() + ":" + SimServer.PORT)
                                .lease(LEASE);
                })
                .build();
    }
}
