package dev.fairtick.internal.server;

import dev.fairtick.internal.store.FolderStore;
import dev.fairtick.internal.tls.Credentials;
import dev.fairtick.internal.tls.TlsWarmUp;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.net.ssl.SSLException;
import org.slf4j.LoggerFactory;

/** Has the JVM load and compile what the first players would otherwise wait for. */
public final class WarmUp {
    private static final long MOST_NS = 2_500_000_000L;
    private static final int MOST_HANDSHAKES = 600;
    private static final int RECORDS_PER_HANDSHAKE = 10;
    /** Compiled code belongs to the JVM, so a second server there has nothing to gain. */
    private static final AtomicBoolean MATCHES_WARM = new AtomicBoolean();

    private static final AtomicBoolean TLS_WARM = new AtomicBoolean();

    private WarmUp() {}

    public static void run(ServerConfig config) {
        // Players who wait to come back are better served at once.
        Path journal = config.journal() == null ? null : config.journal().folder();
        if (config.isDevelopment() || (journal != null && FolderStore.hasMatches(journal))) {
            return;
        }
        Credentials credentials = config.credentials();
        long deadlineNs = System.nanoTime() + MOST_NS;
        if (!MATCHES_WARM.getAndSet(true)) {
            new EmptyMatch().play();
        }
        if (credentials == null || TLS_WARM.getAndSet(true)) {
            return;
        }
        try {
            TlsWarmUp tls = new TlsWarmUp(credentials);
            for (int i = 0; i < MOST_HANDSHAKES && System.nanoTime() - deadlineNs < 0; i++) {
                tls.answerHello();
                tls.exchangeRecords(RECORDS_PER_HANDSHAKE);
            }
        } catch (SSLException | RuntimeException e) {
            // A host's own context may refuse this client. Real ones get their own error.
            LoggerFactory.getLogger("dev.fairtick.Tls").debug("TLS could not be warmed up", e);
        }
    }
}
