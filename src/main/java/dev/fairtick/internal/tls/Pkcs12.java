package dev.fairtick.internal.tls;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.UnrecoverableKeyException;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.security.spec.InvalidKeySpecException;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** Reads a PKCS#12 file that holds one key, perhaps under several names, and any certificates. */
public final class Pkcs12 {
    private static final String AS_PEM =
            "or convert it with 'openssl pkcs12 -in FILE -nodes -out both.pem' and give that to Tls.fromPem as both files";

    private Pkcs12() {}

    public static Identity read(byte[] file, char[] password, String source) throws IOException {
        Set<Key> keys = new HashSet<>();
        Set<Certificate> certificates = new LinkedHashSet<>();
        try {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(new ByteArrayInputStream(file), password);
            for (String alias : Collections.list(store.aliases())) {
                if (store.entryInstanceOf(alias, KeyStore.PrivateKeyEntry.class)) {
                    keys.add(store.getKey(alias, password));
                    Certificate[] chain = store.getCertificateChain(alias);
                    if (chain != null) {
                        Collections.addAll(certificates, chain);
                    }
                } else if (store.isCertificateEntry(alias)) {
                    certificates.add(store.getCertificate(alias));
                }
            }
        } catch (GeneralSecurityException | IOException | RuntimeException e) {
            throw new IOException("Cannot read " + source + " as PKCS#12: " + causeOf(e, password), e);
        }
        if (keys.isEmpty()) {
            throw new IOException(source + " holds no private key, or one that is not encrypted, which Java skips."
                    + " Export it with its key and without -keypbe NONE, " + AS_PEM);
        }
        if (keys.size() > 1) {
            throw new IOException(source + " holds " + keys.size() + " private keys: keep only the certificate's");
        }
        if (certificates.isEmpty()) {
            throw new IOException(source + " holds a key but no certificate: export the two together");
        }
        return new Identity(
                (PrivateKey) keys.iterator().next(),
                certificates.stream().map(X509Certificate.class::cast).toList(),
                source);
    }

    /** The JDK calls a password incorrect if it cannot take it, or cannot read a certificate that it has decrypted. */
    private static String causeOf(Exception failure, char[] password) {
        if (!javaTakes(password)) {
            return "this Java takes only passwords of printable ASCII. Export it with such a password, " + AS_PEM;
        }
        String detail = String.valueOf(failure.getCause());
        if (detail.contains("CertificateParsingException")) {
            return "a certificate has a key that Java cannot read (" + detail.replaceFirst(".*Exception: ", "") + "). "
                    + UsableKeys.ADVICE;
        }
        if (failure instanceof GeneralSecurityException || failure.getCause() instanceof UnrecoverableKeyException) {
            return String.valueOf(failure.getMessage());
        }
        return "it is damaged, or another kind of file (" + failure + "). If it is still in base64, as from a secret"
                + " store, decode it. Load a certificate and a key in PEM with Tls.fromPem";
    }

    private static boolean javaTakes(char[] password) {
        try {
            SecretKeyFactory.getInstance("PBE").generateSecret(new PBEKeySpec(password));
            return true;
        } catch (GeneralSecurityException e) {
            return !(e instanceof InvalidKeySpecException);
        }
    }
}
