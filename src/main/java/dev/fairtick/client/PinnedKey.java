package dev.fairtick.client;

import dev.fairtick.internal.tls.Identity;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;

/** Trusts a server by its public key alone, whatever its certificate's names, issuer and dates. */
final class PinnedKey implements X509TrustManager {
    private final List<String> pins;

    private PinnedKey(List<String> pins) {
        this.pins = pins;
    }

    static SSLContext context(List<String> pins) {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(new KeyManager[0], new TrustManager[] {new PinnedKey(pins)}, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        if (pins.stream().noneMatch(Identity.publicKeyString(chain[0].getPublicKey())::equalsIgnoreCase)) {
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
