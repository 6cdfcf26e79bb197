package dev.fairtick.client;

import dev.fairtick.internal.tls.EngineFactory;
import java.security.cert.CertificateException;
import java.util.Objects;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/** How a client knows a server, and who it says it is. Only a client of the lobby has a stamp. */
record Target(
        @Nullable SSLContext tls,
        boolean checkName,
        long userId,
        String matchId,
        String token,
        String version,
        int versionNumber,
        boolean watchesReplay,
        boolean tracksInputs,
        boolean takesDeltas,
        boolean takesDatagrams,
        @Nullable Supplier<byte[]> lobbyStamp) {
    Target inMatch(String match, long user, String ticket, boolean toReplay) {
        return new Target(
                tls,
                checkName,
                user,
                match,
                ticket,
                version,
                versionNumber,
                toReplay,
                tracksInputs,
                takesDeltas,
                takesDatagrams,
                null);
    }

    Target inLobby(String hostsToken, Supplier<byte[]> stamp) {
        return new Target(tls, checkName, 0, "", hostsToken, version, versionNumber, false, false, false, false, stamp);
    }

    SSLEngine newEngine(Addresses.Address server) {
        SSLEngine engine = Objects.requireNonNull(tls)
                .createSSLEngine(server.name(), server.socket().getPort());
        engine.setUseClientMode(true);
        EngineFactory.limitProtocols(engine);
        if (checkName) {
            SSLParameters parameters = engine.getSSLParameters();
            parameters.setEndpointIdentificationAlgorithm("HTTPS");
            engine.setSSLParameters(parameters);
        }
        return engine;
    }

    /** Adds the usual cure to the JDK's words for a certificate that it does not trust. */
    Exception explain(Exception failure) {
        if (!checkName || !(failure.getCause() instanceof CertificateException)) {
            return failure;
        }
        Exception explained =
                new SSLHandshakeException(failure.getMessage() + ". For a self-signed server, call pinnedKeys(...)");
        explained.initCause(failure);
        return explained;
    }

    /** Without the token. */
    @Override
    public String toString() {
        return "user " + userId;
    }
}
