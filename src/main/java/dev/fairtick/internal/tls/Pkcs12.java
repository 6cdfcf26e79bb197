package dev.fairtick.internal.tls;

import dev.fairtick.internal.util.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.InvalidKeySpecException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** Reads a PKCS#12 file (RFC 7292) that holds one key, perhaps under several names, and any certificates. */
public final class Pkcs12 {
    private static final String DATA = "06092a864886f70d010701";
    private static final String PBES2 = "06092a864886f70d01050d";
    private static final String PLAIN_KEY_BAG = "060b2a864886f70d010c0a0101";
    private static final String CERTIFICATE_BAG = "060b2a864886f70d010c0a0103";
    private static final String AS_PEM =
            "or convert it with 'openssl pkcs12 -in FILE -nodes -out both.pem' and give that to Tls.fromPem as both files";

    private Pkcs12() {}

    public static Identity read(byte[] file, char[] password, String source) throws IOException {
        FileKind kind = FileKind.of(file);
        if (kind == FileKind.CERTIFICATE
                || kind == FileKind.KEY
                || (kind == FileKind.UNKNOWN && Text.decodeFile(file).contains("-----BEGIN "))) {
            throw new IOException(source + " is not PKCS#12, but a certificate or a key: load it with Tls.fromPem");
        }
        try {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(new ByteArrayInputStream(file), password);
            Set<Key> keys = new HashSet<>();
            Set<Certificate> certificates = new LinkedHashSet<>();
            for (String alias : Collections.list(store.aliases())) {
                if (store.entryInstanceOf(alias, KeyStore.PrivateKeyEntry.class)) {
                    keys.add(store.getKey(alias, password));
                    Collections.addAll(certificates, store.getCertificateChain(alias));
                } else if (store.isCertificateEntry(alias)) {
                    certificates.add(store.getCertificate(alias));
                }
            }
            if (keys.isEmpty() && HexFormat.of().formatHex(file).contains(PLAIN_KEY_BAG)) {
                throw new IOException(
                        "its key is not encrypted, and Java skips such a key. Export it without -keypbe NONE, "
                                + AS_PEM);
            }
            if (keys.size() != 1) {
                throw new IOException("it holds " + keys.size() + " private keys, not 1");
            }
            certificates.addAll(allCertificates(file, password));
            return new Identity(
                    (PrivateKey) keys.iterator().next(),
                    certificates.stream().map(X509Certificate.class::cast).toList(),
                    source);
        } catch (GeneralSecurityException | IOException | RuntimeException e) {
            throw new IOException("Cannot read " + source + " as PKCS#12: " + causeOf(e, password), e);
        }
    }

    /** The JDK calls a password incorrect if it cannot take it, or cannot read a certificate that it has decrypted. */
    private static String causeOf(Exception failure, char[] password) {
        if (!javaTakes(password)) {
            return "this Java takes only passwords of printable ASCII. Export it with such a password, " + AS_PEM;
        }
        if (failure instanceof IOException && failure.getCause() == null) {
            return failure.getMessage()
                    + ". It must be binary: if it is still in base64, as from a secret store, decode it";
        }
        String detail = String.valueOf(failure.getCause());
        return detail.contains("CertificateParsingException")
                ? "a certificate has a key that Java cannot read (" + detail.replaceFirst(".*Exception: ", "") + "). "
                        + UsableKeys.ADVICE
                : String.valueOf(failure.getMessage());
    }

    private static boolean javaTakes(char[] password) {
        try {
            SecretKeyFactory.getInstance("PBE").generateSecret(new PBEKeySpec(password));
            return true;
        } catch (GeneralSecurityException e) {
            return !(e instanceof InvalidKeySpecException);
        }
    }

    /** A KeyStore shows one chain for a key, and hides a renewal that OpenSSL put beside it. */
    private static List<Certificate> allCertificates(byte[] file, char[] password) {
        List<Certificate> found = new ArrayList<>();
        try {
            for (byte[] safe : Der.children(Der.content(Der.child(file, 1, 1, 0)))) {
                byte[] bags = is(safe, DATA)
                        ? Der.content(Der.child(safe, 1, 0))
                        : decrypt(Der.child(safe, 1, 0, 1), password);
                for (byte[] bag : Der.children(bags)) {
                    if (is(bag, CERTIFICATE_BAG)) {
                        found.add(CertificateFactory.getInstance("X.509")
                                .generateCertificate(
                                        new ByteArrayInputStream(Der.content(Der.child(bag, 1, 0, 1, 0)))));
                    }
                }
            }
        } catch (GeneralSecurityException | IOException | RuntimeException notDer) {
            // A file in BER is still good for what the KeyStore shows.
        }
        return found;
    }

    private static byte[] decrypt(byte[] info, char[] password) throws GeneralSecurityException, IOException {
        byte[] algorithm = Der.child(info, 1);
        byte[] secret = Der.content(Der.child(info, 2));
        boolean pbes2 = is(algorithm, PBES2);
        AlgorithmParameters parameters = AlgorithmParameters.getInstance(pbes2 ? "PBES2" : "PBE");
        parameters.init(Der.child(algorithm, 1));
        // These are the JDK's only public ways from an algorithm's identifier to a cipher's name.
        Cipher cipher = Cipher.getInstance(
                pbes2
                        ? parameters.toString()
                        : new EncryptedPrivateKeyInfo(
                                        Der.element(Der.SEQUENCE, algorithm, Der.element(Der.OCTET_STRING, secret)))
                                .getAlgName());
        cipher.init(
                Cipher.DECRYPT_MODE,
                SecretKeyFactory.getInstance("PBE").generateSecret(new PBEKeySpec(password)),
                parameters);
        return cipher.doFinal(secret);
    }

    private static boolean is(byte[] element, String identifier) {
        return HexFormat.of().formatHex(Der.child(element, 0)).equals(identifier);
    }
}
