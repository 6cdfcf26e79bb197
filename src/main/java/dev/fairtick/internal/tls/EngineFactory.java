package dev.fairtick.internal.tls;

import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** Makes the engine of one connection, on any thread. */
public interface EngineFactory {
    /** A server that has other clients waiting passes this one's hello, to have the cheapest handshake that it allows. */
    SSLEngine newEngine(@Nullable ClientHello inHurry);
}
