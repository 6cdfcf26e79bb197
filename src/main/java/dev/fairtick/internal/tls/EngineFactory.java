package dev.fairtick.internal.tls;

import java.util.Arrays;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** Makes the engine of one connection, on any thread. */
public interface EngineFactory {
    /** A server that has other clients waiting passes this one's hello, to have the cheapest handshake that it allows. */
    SSLEngine newEngine(@Nullable ClientHello inHurry);

    /** Keeps to those of TLS 1.2 and 1.3 that the context enables, whatever older ones it would allow. */
    static void limitProtocols(SSLEngine engine) {
        engine.setEnabledProtocols(Arrays.stream(engine.getEnabledProtocols())
                .filter(protocol -> protocol.equals("TLSv1.2") || protocol.equals("TLSv1.3"))
                .toArray(String[]::new));
    }
}
