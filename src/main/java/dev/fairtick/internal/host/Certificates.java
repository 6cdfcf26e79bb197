package dev.fairtick.internal.host;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.tls.Credentials;
import java.io.IOException;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLEngine;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The certificate that new connections get. Open ones keep theirs, so a renewal drops nobody. */
final class Certificates {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.Tls");

    private final Stats stats;
    private volatile Credentials current;
    private String lastProblem = "";

    Certificates(Credentials first, Stats stats) {
        this.stats = stats;
        current = first;
    }

    SSLEngine newEngine() {
        return current.newEngine();
    }

    synchronized void replace(Credentials next) {
        current = next;
        stats.count(Count.CERTIFICATE_RENEWALS);
        X509Certificate certificate = next.certificate();
        LOG.info(
                "New connections get a new certificate{}",
                certificate == null
                        ? ""
                        : ", valid until " + certificate.getNotAfter().toInstant());
    }

    /** Takes up changed files. A pair that is caught half replaced fails now and is taken up the next time. */
    synchronized void checkFiles() {
        try {
            Credentials reloaded = current.reloadIfChanged();
            if (reloaded != null) {
                replace(reloaded);
            }
            lastProblem = "";
        } catch (IOException | RuntimeException e) {
            String problem = String.valueOf(e.getMessage());
            if (!problem.equals(lastProblem)) {
                LOG.warn("The certificate's files have changed but cannot be used, so the old one stays: {}", problem);
            }
            lastProblem = problem;
        }
    }
}
