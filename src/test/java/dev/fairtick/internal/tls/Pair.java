package dev.fairtick.internal.tls;

import java.io.ByteArrayInputStream;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.Base64;

/** A key and its certificate, made for this run and issued by a test authority, in the forms that people have them. */
public record Pair(KeyPair keys, byte[] certificate) {
    private static final KeyPair AUTHORITY_KEYS = generate("RSA");
    public static final Pair AUTHORITY = issue(AUTHORITY_KEYS, "CN=authority");
    public static final Pair RSA = issue(generate("RSA"), "CN=localhost");
    public static final Pair EC = issue(generate("EC"), "CN=localhost");
    public static final Pair ED25519 = issue(generate("Ed25519"), "CN=localhost");

    /** The same key and name with other dates. */
    public Pair reissued(Pair issuer, Instant from, Instant until) throws GeneralSecurityException {
        return new Pair(keys, SelfSigned.sign(keys, name(), issuer.keys, issuer.name(), from, until));
    }

    public X509Certificate parsed() throws GeneralSecurityException {
        return (X509Certificate)
                CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(certificate));
    }

    public String certificatePem() {
        return pem("CERTIFICATE", certificate);
    }

    public String pkcs8Pem() {
        return pem("PRIVATE KEY", keys.getPrivate().getEncoded());
    }

    /** PKCS#1 or SEC1: the octet string that follows the algorithm in PKCS#8. */
    public String traditionalPem() {
        byte[] pkcs8 = keys.getPrivate().getEncoded();
        boolean rsa = keys.getPrivate().getAlgorithm().equals("RSA");
        return pem(rsa ? "RSA PRIVATE KEY" : "EC PRIVATE KEY", Arrays.copyOfRange(pkcs8, rsa ? 26 : 28, pkcs8.length));
    }

    private String name() throws GeneralSecurityException {
        return parsed().getSubjectX500Principal().getName();
    }

    private static String pem(String label, byte[] der) {
        return "-----BEGIN " + label + "-----\n"
                + Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der) + "\n-----END " + label + "-----\n";
    }

    private static Pair issue(KeyPair keys, String name) {
        try {
            ZonedDateTime now = ZonedDateTime.now(ZoneOffset.UTC);
            return new Pair(
                    keys,
                    SelfSigned.sign(
                            keys,
                            name,
                            AUTHORITY_KEYS,
                            "CN=authority",
                            now.minusDays(1).toInstant(),
                            now.plusYears(1).toInstant()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static KeyPair generate(String algorithm) {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
            if (!algorithm.equals("Ed25519")) {
                generator.initialize(algorithm.equals("RSA") ? 2048 : 256);
            }
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
