package dev.fairtick.examples.bench;

import com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider;
import dev.fairtick.examples.scorerace.KeyFiles;
import java.io.IOException;
import java.security.GeneralSecurityException;
import javax.net.ssl.SSLContext;
import org.conscrypt.Conscrypt;

/** Whose code serves TLS. */
enum TlsProvider {
    JDK,
    /** BoringSSL, for the whole protocol. It signs on the loop, whatever the executor, and resumes only TLS 1.2. */
    CONSCRYPT,
    /** AWS-LC, for the cryptography under the JDK's protocol code. */
    CORRETTO;

    /** A context that is not initialized yet. It fails, and never falls back, if the native code does not load. */
    SSLContext newContext() throws GeneralSecurityException {
        if (this == CONSCRYPT) {
            return SSLContext.getInstance("TLS", Conscrypt.newProvider());
        }
        if (this == CORRETTO) {
            AmazonCorrettoCryptoProvider.install();
            AmazonCorrettoCryptoProvider.INSTANCE.assertHealthy();
        }
        return SSLContext.getInstance("TLS");
    }

    SSLContext serverContext(KeyFiles keys) throws IOException, GeneralSecurityException {
        SSLContext context = newContext();
        context.init(keys.managers().getKeyManagers(), null, null);
        return context;
    }
}
