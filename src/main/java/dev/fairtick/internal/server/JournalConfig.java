package dev.fairtick.internal.server;

import dev.fairtick.internal.recovery.Terms;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.store.FolderStore;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.util.Limit;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Where a server keeps its journal: in the folder, or else in the database. */
public record JournalConfig(
        @Nullable Path folder,
        boolean synced,
        @Nullable DataSource database,
        String publicAddress,
        int leaseMs,
        int graceMs,
        int parkingMs) {
    public static final int GRACE_MS = 30_000;

    Terms terms(long build) {
        return new Terms(folder == null, graceMs * 1_000_000L, parkingMs, build);
    }

    /** Blocks. */
    Store open(ServerConfig config, Platform platform) throws IOException {
        if (folder != null) {
            return FolderStore.open(
                    platform.folders().lock(folder),
                    synced,
                    config.bounds().get(Limit.REMEMBERED_MATCHES),
                    platform.clock(),
                    platform.seeds());
        }
        Set<String> rules = Stream.concat(
                        config.gameTypes().stream().map(Rules::label),
                        Stream.ofNullable(config.lobby()).map(any -> Store.LOBBY_RULES))
                .collect(Collectors.toSet());
        return platform.databases()
                .open(
                        Objects.requireNonNull(database),
                        new Store.Peer(publicAddress, rules),
                        leaseMs,
                        platform.clock());
    }
}
