package dev.fairtick.internal.server;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.internal.admin.ConsoleConfig;
import dev.fairtick.internal.delivery.ResultDelivery;
import dev.fairtick.internal.lobby.LobbyConfig;
import dev.fairtick.internal.proxy.Proxies;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.tls.Credentials;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.viewing.ReplayConfig;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A checked SyncConfig. Null turns a feature off. */
public record ServerConfig(
        List<Rules> gameTypes,
        InetSocketAddress address,
        @Nullable Credentials credentials,
        @Nullable Executor handshakeExecutor,
        Authenticator authenticator,
        Set<String> allowedOrigins,
        Proxies proxies,
        boolean datagrams,
        Bounds bounds,
        ResultDelivery.@Nullable Listener resultListener,
        HostServiceCalls.Service hostService,
        @Nullable Path recordings,
        @Nullable ReplayConfig replays,
        @Nullable JournalConfig journal,
        @Nullable LobbyConfig lobby,
        boolean reuseMatchIds,
        @Nullable InetSocketAddress adminAddress,
        @Nullable ConsoleConfig console,
        boolean isDevelopment) {
    /** On loopback, and with a journal in this folder, so that rules which nobody has tested touch no real match. */
    public ServerConfig forDevelopment(Path folder) {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        UnaryOperator<InetSocketAddress> local =
                asked -> !asked.isUnresolved() && asked.getAddress().isLoopbackAddress()
                        ? asked
                        : new InetSocketAddress(loopback, asked.getPort());
        return new ServerConfig(
                gameTypes,
                local.apply(address),
                credentials,
                handshakeExecutor,
                authenticator,
                allowedOrigins,
                proxies,
                datagrams,
                bounds,
                resultListener,
                hostService,
                recordings,
                replays,
                reuseMatchIds ? null : new JournalConfig(folder, false, null, "", 0, JournalConfig.GRACE_MS, 0),
                lobby,
                reuseMatchIds,
                adminAddress == null ? null : local.apply(adminAddress),
                console,
                true);
    }
}
