package dev.fairtick.internal.server;

import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.util.Text;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the operator of a served chain that is not valid, or soon will not be. */
final class ExpiryWatch {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.Tls");
    private static final Duration NOTICE = Duration.ofDays(14);
    private static final Duration REPEAT = Duration.ofDays(1);

    private final Stats stats;
    private String lastProblem = "";
    private Instant warnedAt = Instant.EPOCH;

    ExpiryWatch(Stats stats) {
        this.stats = stats;
    }

    /** The chain is empty where it is not known. */
    void check(List<X509Certificate> chain, Instant now) {
        // A client that checks the chain needs every link of it.
        X509Certificate firstToEnd = chain.stream()
                .min(Comparator.comparing(X509Certificate::getNotAfter))
                .orElse(null);
        stats.set(
                Gauge.CERTIFICATE_EXPIRY_TIMESTAMP_SECONDS,
                firstToEnd == null ? 0 : firstToEnd.getNotAfter().toInstant().getEpochSecond());
        String problem = firstToEnd == null ? "" : problem(chain, firstToEnd, now);
        boolean due = !problem.equals(lastProblem)
                || Duration.between(warnedAt, now).abs().compareTo(REPEAT) >= 0;
        if (due && !problem.isEmpty()) {
            LOG.warn("The certificate {}. Outside its dates, only clients that pin its key can connect", problem);
            warnedAt = now;
        }
        lastProblem = problem;
    }

    private static String problem(List<X509Certificate> chain, X509Certificate firstToEnd, Instant now) {
        Instant end = firstToEnd.getNotAfter().toInstant();
        if (now.isAfter(end)) {
            return name(firstToEnd) + " expired at " + end;
        }
        for (X509Certificate certificate : chain) {
            Instant start = certificate.getNotBefore().toInstant();
            if (now.isBefore(start)) {
                return name(certificate) + " is not valid until " + start;
            }
        }
        return now.plus(NOTICE).isAfter(end) ? name(firstToEnd) + " expires soon, at " + end : "";
    }

    private static String name(X509Certificate certificate) {
        return Text.quote(certificate.getSubjectX500Principal().getName());
    }
}
