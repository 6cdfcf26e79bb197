package dev.fairtick.internal.tls;

import java.util.HexFormat;

/** What a binary file of keys or certificates is, going by its first bytes. */
enum FileKind {
    CERTIFICATE("a certificate: is it the right file?"),
    KEY("a private key: is it the right file?"),
    PUBLIC_KEY("a public key alone: is it the right file?"),
    ENCRYPTED_KEY("a key that is encrypted. Decrypt it with 'openssl pkey -inform der -in FILE -out plain.key'"),
    PKCS12("PKCS#12 (.p12 or .pfx). Load it with Tls.fromPkcs12, or convert it with"
            + " 'openssl pkcs12 -in FILE -nodes -out both.pem'"),
    PKCS7("PKCS#7 (.p7b). Convert it with 'openssl pkcs7 -inform der -in FILE -print_certs -out chain.crt'"),
    JAVA_KEY_STORE("a Java key store (JKS or JCEKS). Convert it with 'keytool -importkeystore -srckeystore FILE"
            + " -destkeystore keys.p12 -deststoretype PKCS12', and load that with Tls.fromPkcs12"),
    OTHER_DER("DER"),
    UNKNOWN("unknown");

    /** The tag and the length of a sequence. */
    private static final String SEQUENCE = "30(?:[0-7].|80|81..|82....|83......)";
    /** 1.2.840.113549.1, under which all of PKCS is. */
    private static final String PKCS = "06..2a864886f70d01";

    private final String advice;

    FileKind(String advice) {
        this.advice = advice;
    }

    static FileKind of(byte[] file) {
        String start = HexFormat.of().formatHex(file, 0, Math.min(file.length, 32));
        if (start.matches("(feedfeed|cececece).*")) {
            return JAVA_KEY_STORE;
        } else if (start.matches(SEQUENCE + "020103.*")) {
            return PKCS12;
        } else if (start.matches(SEQUENCE + "02010[01].*")) {
            return KEY;
        } else if (start.matches(SEQUENCE + PKCS + "07.*")) {
            return PKCS7;
        } else if (start.matches(SEQUENCE + SEQUENCE + PKCS + "(05|0c).*")) {
            return ENCRYPTED_KEY;
        } else if (start.matches(SEQUENCE + SEQUENCE + "06.*")) {
            return PUBLIC_KEY;
        } else if (start.matches(SEQUENCE + SEQUENCE + "(a003|02).*")) {
            return CERTIFICATE;
        }
        return start.matches("308.*") ? OTHER_DER : UNKNOWN;
    }

    /** For a file of this kind where another is wanted. */
    String explain(String name) {
        return name + " is " + advice.replace("FILE", name);
    }
}
