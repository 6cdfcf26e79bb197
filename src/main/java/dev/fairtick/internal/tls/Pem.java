package dev.fairtick.internal.tls;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits PEM into blocks for the JDK, which reads no keys in PEM. No message quotes the files' content. */
public final class Pem {
    private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,40})-----");
    private static final String PKCS8 = "PRIVATE KEY";
    private static final String NOT_PEM = """
             is not PEM text in UTF-8.
              Text in UTF-16 or Windows-1252: save it in UTF-8.
              PKCS#12 (.p12, .pfx): load it with Tls.fromPkcs12.
              DER: convert it with 'openssl x509 -inform der -in FILE', or for a key 'openssl pkey -inform der -in FILE'.
              JKS: convert it to PKCS#12 with 'keytool -importkeystore -srckeystore FILE -destkeystore keys.p12'.
              PEM or PKCS#12 that is still in base64, as from a secret store: decode it.\
            """;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Block(String label, byte[] der) {}

    private Pem() {}

    /** The two files may be one. The names are for messages. */
    public static Identity read(byte[] certificateFile, String certificateName, byte[] keyFile, String keyName)
            throws IOException {
        List<X509Certificate> certificates = new ArrayList<>();
        for (Block block : blocks(certificateFile, certificateName, "CERTIFICATE")) {
            try {
                certificates.add((X509Certificate) CertificateFactory.getInstance("X.509")
                        .generateCertificate(new ByteArrayInputStream(block.der())));
            } catch (GeneralSecurityException | RuntimeException e) {
                throw new IOException(
                        "A certificate in " + certificateName + " is damaged, or has a key that Java cannot read ("
                                + e.getMessage() + "). " + UsableKeys.ADVICE,
                        e);
            }
        }
        List<Block> keys = blocks(keyFile, keyName, PKCS8);
        if (keys.size() > 1) {
            throw new IOException(keyName + " holds " + keys.size() + " private keys: keep only the certificate's");
        }
        return new Identity(privateKey(keys.get(0), certificates, keyName), certificates, keyName);
    }

    /** The blocks whose label ends in this kind; at least one. */
    private static List<Block> blocks(byte[] file, String name, String kind) throws IOException {
        String text;
        try {
            text = UTF_8.newDecoder().decode(ByteBuffer.wrap(file)).toString();
        } catch (CharacterCodingException e) {
            throw new IOException(name + NOT_PEM, e);
        }
        List<Block> blocks = new ArrayList<>();
        List<String> others = new ArrayList<>();
        for (Matcher begin = BEGIN.matcher(text); begin.find(); ) {
            String label = begin.group(1);
            if (!label.endsWith(kind)) {
                others.add(label);
                continue;
            }
            int end = text.indexOf("-----END " + label + "-----", begin.end());
            if (end < 0) {
                throw new IOException("The " + label + " in " + name + " has no END line: the file is cut short");
            }
            blocks.add(new Block(label, decode(label, text.substring(begin.end(), end), name)));
        }
        if (!blocks.isEmpty()) {
            return blocks;
        }
        if (others.isEmpty()) {
            throw new IOException(name + (text.isBlank() ? " is empty" : NOT_PEM));
        }
        throw new IOException(name + " holds no '-----BEGIN " + kind + "-----' block, only "
                + others.stream().distinct().limit(5).toList()
                + (others.contains("PKCS7")
                        ? ": convert it with 'openssl pkcs7 -in " + name + " -print_certs'"
                        : ": is it the right file?"));
    }

    private static byte[] decode(String label, String body, String name) throws IOException {
        if (label.startsWith("ENCRYPTED") || body.contains("Proc-Type:")) {
            throw new IOException("The key in " + name + " is encrypted. Decrypt it with 'openssl pkey -in " + name
                    + " -out plain.key', or use PKCS#12, which takes a password");
        }
        try {
            // A key that went through an environment variable or JSON often has its line ends spelled out.
            return Base64.getDecoder().decode(body.replaceAll("[\\s\\h]|\\\\[nr]", ""));
        } catch (IllegalArgumentException e) {
            throw new IOException("The " + label + " in " + name + " is damaged: it is not base64");
        }
    }

    private static PrivateKey privateKey(Block block, List<X509Certificate> certificates, String name)
            throws IOException {
        List<byte[]> candidates = new ArrayList<>();
        switch (block.label()) {
            case PKCS8 -> candidates.add(block.der());
            case "RSA PRIVATE KEY", "EC PRIVATE KEY" -> {
                // PKCS#1 and SEC1 are PKCS#8 without the algorithm, which the matching certificate names too.
                certificates.stream()
                        .map(X509Certificate::getPublicKey)
                        .filter(key -> block.label().startsWith(key.getAlgorithm() + " "))
                        .forEach(key -> candidates.add(Der.element(
                                Der.SEQUENCE,
                                Der.element(Der.INTEGER, new byte[1]),
                                Der.algorithmOf(key),
                                Der.element(Der.OCTET_STRING, block.der()))));
                if (candidates.isEmpty()) {
                    throw Identity.mismatch(name);
                }
            }
            default ->
                throw new IOException(
                        name + " holds a key of the kind " + block.label() + "; TLS needs PKCS#8, PKCS#1 or SEC1");
        }
        PrivateKey readable = null;
        for (byte[] pkcs8 : candidates) {
            for (String algorithm : List.of("RSA", "EC", "EdDSA", "RSASSA-PSS", "DSA")) {
                try {
                    PrivateKey key = KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
                    if (certificates.stream()
                            .anyMatch(certificate -> Identity.matches(key, certificate.getPublicKey()))) {
                        return key;
                    }
                    readable = key;
                } catch (GeneralSecurityException | RuntimeException notThisAlgorithm) {
                    // The next one may read it.
                }
            }
        }
        if (readable == null) {
            throw new IOException("The private key in " + name + " is damaged, or is not RSA, EC or EdDSA");
        }
        // Identity says why it is of no use.
        return readable;
    }
}
