package dev.fairtick.internal.net;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.internal.util.Bounds;
import java.net.InetSocketAddress;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** What a loop is set up with. With no engines there is no TLS, and with no executor the loop does the handshakes. */
public record NetConfig(
        InetSocketAddress address,
        @Nullable Supplier<SSLEngine> tlsEngines,
        @Nullable Executor handshakeExecutor,
        Authenticator authenticator,
        Set<String> allowedOrigins,
        Bounds bounds,
        LongSupplier nanoClock) {}
