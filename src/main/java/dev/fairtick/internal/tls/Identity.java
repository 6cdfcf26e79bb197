package dev.fairtick.internal.tls;

import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAPrivateKey;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/** A private key with the certificate that it has been shown to match, and that one's issuers. */
public final class Identity extends X509ExtendedKeyManager {
    private static final String ALIAS = "fairtick";
    /** The JDK's default of 20,480 for a day would hold on to megabytes. Most clients resume from a ticket anyway. */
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

    /** What .NET's {@code X509Certificate.GetPublicKeyString()} returns for a certificate with this key. */
    public static String publicKeyString(PublicKey key) {
        return HexFormat.of().withUpperCase().formatHex(Der.bitsOf(key));
    }

    public X509Certificate certificate() {
        return chain.get(0);
    }

    public SSLContext newContext() throws IOException {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(new KeyManager[] {this}, new TrustManager[0], null);
            context.getServerSessionContext().setSessionCacheSize(CACHED_SESSIONS);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IOException("This JVM cannot set up TLS: " + e.getMessage(), e);
        }
    }

    @Override
    public @Nullable String chooseEngineServerAlias(String keyType, Principal[] issuers, SSLEngine engine) {
        return aliasFor(keyType);
    }

    @Override
    public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
        return aliasFor(keyType);
    }

    @Override
    public String[] getServerAliases(String keyType, Principal[] issuers) {
        return aliasFor(keyType) == null ? new String[0] : new String[] {ALIAS};
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return chain.toArray(new X509Certificate[0]);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return key;
    }

    @Override
    public String[] getClientAliases(String keyType, Principal[] issuers) {
        return new String[0];
    }

    @Override
    public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
        return null;
    }

    private @Nullable String aliasFor(String keyType) {
        return keyType.equals(key.getAlgorithm()) ? ALIAS : null;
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
