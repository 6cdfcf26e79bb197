package dev.fairtick.internal.tls;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.RSAPublicKeySpec;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/** Makes a version 1 certificate for "localhost" (RFC 5280), which is all that a client that pins the key needs. */
public final class SelfSigned {
    private static final String SHA256_WITH_RSA = "300d06092a864886f70d01010b0500";
    private static final String NAME = "CN=localhost";
    private static final int UTC_TIME = 0x17;

    private SelfSigned() {}

    /**
     * RSA, because that is what the classic client's cipher suite needs. With a file, it has the key that is kept
     * there, which it makes the first time.
     */
    public static Identity create(@Nullable Path keyFile) throws IOException {
        try {
            KeyPair pair = keyFile == null ? newPair() : keptIn(keyFile);
            ZonedDateTime now = ZonedDateTime.now(ZoneOffset.UTC);
            byte[] der = sign(
                    pair,
                    NAME,
                    pair,
                    NAME,
                    now.minusDays(1).toInstant(),
                    now.plusYears(1).toInstant());
            X509Certificate certificate = (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
            return new Identity(pair.getPrivate(), List.of(certificate), "a new key pair");
        } catch (GeneralSecurityException e) {
            throw new IOException("This JVM cannot make an RSA certificate: " + e.getMessage(), e);
        }
    }

    private static KeyPair newPair() throws GeneralSecurityException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
        generator.initialize(2048);
        return generator.generateKeyPair();
    }

    private static KeyPair keptIn(Path file) throws GeneralSecurityException, IOException {
        if (!Files.exists(file)) {
            // A temporary file is for its owner alone.
            Path fresh = Files.createTempFile(file.getParent(), null, null);
            Files.move(Files.write(fresh, newPair().getPrivate().getEncoded()), file);
        }
        KeyFactory keys = KeyFactory.getInstance("RSA");
        RSAPrivateCrtKey key =
                (RSAPrivateCrtKey) keys.generatePrivate(new PKCS8EncodedKeySpec(Files.readAllBytes(file)));
        return new KeyPair(keys.generatePublic(new RSAPublicKeySpec(key.getModulus(), key.getPublicExponent())), key);
    }

    /** Returns a certificate in DER. The issuer's key must be RSA. */
    static byte[] sign(
            KeyPair subject, String subjectName, KeyPair issuer, String issuerName, Instant from, Instant until)
            throws GeneralSecurityException {
        byte[] algorithm = HexFormat.of().parseHex(SHA256_WITH_RSA);
        byte[] body = Der.element(
                Der.SEQUENCE,
                Der.element(
                        Der.INTEGER,
                        BigInteger.valueOf(System.currentTimeMillis()).toByteArray()),
                algorithm,
                new X500Principal(issuerName).getEncoded(),
                Der.element(Der.SEQUENCE, time(from), time(until)),
                new X500Principal(subjectName).getEncoded(),
                subject.getPublic().getEncoded());
        Signature signature = Signature.getInstance("SHA256withRSA");
        signature.initSign(issuer.getPrivate());
        signature.update(body);
        return Der.element(Der.SEQUENCE, body, algorithm, Der.element(Der.BIT_STRING, new byte[1], signature.sign()));
    }

    private static byte[] time(Instant time) {
        return Der.element(
                UTC_TIME,
                DateTimeFormatter.ofPattern("yyMMddHHmmss'Z'", Locale.ROOT)
                        .format(time.atZone(ZoneOffset.UTC))
                        .getBytes(US_ASCII));
    }
}
