package dev.fairtick.internal.tls;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAPrivateKey;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;

/** A private key with the certificate that it has been shown to match, and that one's issuers. */
public final class Identity {
    /** The JDK's default of 20,480 for a day would keep megabytes. Most clients resume from a ticket anyway. */
    private static final int CACHED_SESSIONS = 512;

    private final PrivateKey key;
    private final List<X509Certificate> own;
    private final List<X509Certificate> all;
    private final List<X509Certificate> chain;

    /** The certificates may come in any order, and several may be for the key. */
    Identity(PrivateKey key, List<X509Certificate> certificates, String source) throws IOException {
        this(
                key,
                certificates.stream()
                        .filter(certificate -> matches(key, certificate.getPublicKey()))
                        .toList(),
                List.copyOf(certificates),
                Instant.now());
        UsableKeys.check(key, source);
        if (own.isEmpty()) {
            throw mismatch(source);
        }
    }

    private Identity(PrivateKey key, List<X509Certificate> own, List<X509Certificate> all, Instant now) {
        this.key = key;
        this.own = own;
        this.all = all;
        chain = Chains.best(own, all, now);
    }

    /** The same key, with the chain that is best at that time. */
    Identity at(Instant now) {
        return new Identity(key, own, all, now);
    }

    List<X509Certificate> chain() {
        return chain;
    }

    static IOException mismatch(String source) {
        return new IOException("The private key in " + source + " does not match the certificate: they are not a pair");
    }

    public X509Certificate certificate() {
        return chain.get(0);
    }

    public SSLContext newContext() throws IOException {
        try {
            // The store never leaves memory, but must have a password.
            char[] password = "fairtick".toCharArray();
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            store.setKeyEntry("server", key, password, chain.toArray(X509Certificate[]::new));
            // PKIX, the other kind, would decrypt the key anew for each handshake.
            KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
            keys.init(store, password);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), new TrustManager[0], null);
            context.getServerSessionContext().setSessionCacheSize(CACHED_SESSIONS);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IOException("This JVM cannot set up TLS: " + e.getMessage(), e);
        }
    }

    /** Signs something, which also finds a key whose private numbers are damaged. */
    static boolean matches(PrivateKey key, PublicKey candidate) {
        // Compared first, since signing with a damaged key of absurd size could take hours.
        if (key instanceof RSAPrivateKey rsa
                && !(candidate instanceof RSAPublicKey other
                        && other.getModulus().equals(rsa.getModulus()))) {
            return false;
        }
        try {
            Signature signature = Signature.getInstance(
                    switch (key.getAlgorithm()) {
                        case "RSA", "RSASSA-PSS" -> "SHA256withRSA";
                        case "EC" -> "SHA256withECDSA";
                        default -> key.getAlgorithm();
                    });
            signature.initSign(key);
            signature.update((byte) 1);
            byte[] signed = signature.sign();
            signature.initVerify(candidate);
            signature.update((byte) 1);
            return signature.verify(signed);
        } catch (GeneralSecurityException | RuntimeException e) {
            return false;
        }
    }
}
