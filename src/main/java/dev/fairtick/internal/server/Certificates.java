package dev.fairtick.internal.server;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.tls.ClientHello;
import dev.fairtick.internal.tls.Credentials;
import java.io.IOException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.time.InstantSource;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The certificate that new connections get. Open ones keep theirs, so a renewal drops nobody. */
final class Certificates {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.Tls");

    private final Stats stats;
    private final InstantSource clock;
    private final ExpiryWatch expiry;
    private volatile Credentials current;
    private String lastProblem = "";

    Certificates(Credentials first, Stats stats) {
        this(first, stats, InstantSource.system());
    }

    Certificates(Credentials first, Stats stats, InstantSource clock) {
        this.stats = stats;
        this.clock = clock;
        expiry = new ExpiryWatch(stats);
        Instant now = clock.instant();
        current = first.at(now);
        expiry.check(current.chain(), now);
    }

    SSLEngine newEngine(@Nullable ClientHello inHurry) {
        return current.newEngine(inHurry);
    }

    synchronized void replace(Credentials next) {
        Instant now = clock.instant();
        current = next.at(now);
        stats.count(Count.CERTIFICATE_RENEWALS);
        X509Certificate certificate = current.certificate();
        LOG.info(
                "New connections get a new certificate{}",
                certificate == null
                        ? ""
                        : ", valid until " + certificate.getNotAfter().toInstant());
        expiry.check(current.chain(), now);
    }

    /** Takes up changed files, and whatever the passing of time has changed. */
    synchronized void checkFiles() {
        reload();
        Instant now = clock.instant();
        try {
            Credentials best = current.at(now);
            if (!best.equals(current)) {
                replace(best);
            }
        } catch (RuntimeException e) {
            // Thrown on, it would cancel every later check.
            LOG.debug("Cannot move on to another certificate", e);
        }
        expiry.check(current.chain(), now);
    }

    /** A pair that is caught half replaced fails now and is taken up the next time. */
    private void reload() {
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
