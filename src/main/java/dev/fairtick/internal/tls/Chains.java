package dev.fairtick.internal.tls;

import java.security.GeneralSecurityException;
import java.security.NoSuchAlgorithmException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses what to serve from a file that may hold old certificates beside their renewals, in any order. */
final class Chains {
    /** From worst to best. */
    private enum Validity {
        EXPIRED,
        NOT_YET,
        VALID
    }

    private Chains() {}

    /** The best of the key's own certificates, then the best issuer of each in turn. */
    static List<X509Certificate> best(List<X509Certificate> own, List<X509Certificate> all, Instant now) {
        List<X509Certificate> chain = new ArrayList<>();
        List<X509Certificate> rest = new ArrayList<>(all);
        X509Certificate next = best(own.stream(), now);
        while (next != null) {
            X509Certificate link = next;
            chain.add(link);
            // Its other editions too, or a self-signed one would pass for the issuer of its own renewal.
            rest.removeIf(other -> other.getSubjectX500Principal().equals(link.getSubjectX500Principal())
                    && other.getPublicKey().equals(link.getPublicKey()));
            next = best(rest.stream().filter(other -> issued(other, link)), now);
        }
        return List.copyOf(chain);
    }

    private static @Nullable X509Certificate best(Stream<X509Certificate> candidates, Instant now) {
        return candidates
                .max(Comparator.comparing((X509Certificate candidate) -> validity(candidate, now))
                        .thenComparingLong(candidate -> validity(candidate, now) == Validity.NOT_YET
                                ? -candidate.getNotBefore().toInstant().getEpochSecond()
                                : 0)
                        .thenComparing(X509Certificate::getNotAfter)
                        .thenComparing(X509Certificate::getNotBefore))
                .orElse(null);
    }

    private static Validity validity(X509Certificate certificate, Instant now) {
        if (now.isAfter(certificate.getNotAfter().toInstant())) {
            return Validity.EXPIRED;
        }
        return now.isBefore(certificate.getNotBefore().toInstant()) ? Validity.NOT_YET : Validity.VALID;
    }

    /** The name is not enough, since an authority may keep it and change its key. */
    private static boolean issued(X509Certificate issuer, X509Certificate certificate) {
        if (!issuer.getSubjectX500Principal().equals(certificate.getIssuerX500Principal())) {
            return false;
        }
        try {
            certificate.verify(issuer.getPublicKey());
            return true;
        } catch (NoSuchAlgorithmException onlyClientsCanTell) {
            return true;
        } catch (GeneralSecurityException | RuntimeException e) {
            return false;
        }
    }
}
