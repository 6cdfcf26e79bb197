package dev.fairtick.internal.tls;

import java.security.AlgorithmConstraints;
import java.security.AlgorithmParameters;
import java.security.CryptoPrimitive;
import java.security.Key;
import java.security.PublicKey;
import java.security.interfaces.ECPublicKey;
import java.util.Set;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;

/**
 * Keeps one handshake to X25519, or to P-256 where the client has sent a key for that. The JDK takes whichever group the
 * client names first, and P-384 costs it several times what all the rest of a handshake does; larger groups far more.
 */
final class CheapKeyExchange implements AlgorithmConstraints {
    private static final int P256 = 23;
    private static final int X25519 = 29;
    private static final int P256_BITS = 256;
    private static final boolean JVM_HAS_X25519 = ownHello().groups().contains(X25519);

    private final boolean permitsP256;

    private CheapKeyExchange(boolean permitsP256) {
        this.permitsP256 = permitsP256;
    }

    /** Does nothing where the client or the certificate needs another group. */
    static void apply(SSLEngine engine, ClientHello hello, PublicKey certified) {
        int curveBits = certified instanceof ECPublicKey key
                ? key.getParams().getOrder().bitLength()
                : 0;
        if (JVM_HAS_X25519 && hello.groups().contains(X25519) && curveBits <= P256_BITS) {
            SSLParameters parameters = engine.getSSLParameters();
            parameters.setAlgorithmConstraints(
                    new CheapKeyExchange(curveBits != 0 || hello.keyShares().contains(P256)));
            engine.setSSLParameters(parameters);
        }
    }

    @Override
    public boolean permits(Set<CryptoPrimitive> primitives, String algorithm, AlgorithmParameters parameters) {
        return switch (algorithm) {
            case "secp256r1" -> permitsP256;
            case "secp384r1", "secp521r1", "x448" -> false;
            default -> !algorithm.startsWith("ffdhe");
        };
    }

    @Override
    public boolean permits(Set<CryptoPrimitive> primitives, Key key) {
        return true;
    }

    @Override
    public boolean permits(Set<CryptoPrimitive> primitives, String algorithm, Key key, AlgorithmParameters parameters) {
        return true;
    }

    /** It lists the groups that this JVM's settings allow, which no API of Java 17 does. */
    private static ClientHello ownHello() {
        try {
            return ClientHello.parse(TlsWarmUp.helloOf(TlsWarmUp.newClient()));
        } catch (SSLException | IllegalStateException e) {
            return ClientHello.parse(new byte[0]);
        }
    }
}
