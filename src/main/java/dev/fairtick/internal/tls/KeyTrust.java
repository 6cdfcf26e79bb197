package dev.fairtick.internal.tls;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.function.Predicate;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;

/** Trusts a server by its public key alone, whatever its certificate's names, issuer and dates. */
public final class KeyTrust implements X509TrustManager {
    private final Predicate<PublicKey> isTrusted;

    private KeyTrust(Predicate<PublicKey> isTrusted) {
        this.isTrusted = isTrusted;
    }

    public static SSLContext context(Predicate<PublicKey> isTrusted) {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(new KeyManager[0], new TrustManager[] {new KeyTrust(isTrusted)}, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** What .NET's {@code X509Certificate.GetPublicKeyString()} returns for a certificate with this key. */
    public static String publicKeyString(PublicKey key) {
        byte[] bits = Der.bitsOf(key);
        return String.format("%0" + 2 * bits.length + "X", new BigInteger(1, bits));
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        if (!isTrusted.test(chain[0].getPublicKey())) {
            throw new CertificateException("The server's public key is not the pinned one");
        }
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        throw new CertificateException("Only servers are pinned");
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return new X509Certificate[0];
    }
}
