package dev.fairtick;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.fairtick.internal.tls.Pair;
import dev.fairtick.support.Duel;
import dev.fairtick.support.RawClient.Style;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.interfaces.RSAPublicKey;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Certificates and keys as people bring them. */
class TlsTest {
    @TempDir
    Path folder;

    @Test
    void everyKindOfKeyServes() throws Exception {
        for (Pair pair : List.of(Pair.RSA, Pair.EC, Pair.ED25519)) {
            assertServes(load(pair.certificatePem(), pair.pkcs8Pem()), pair);
        }
        assertServes(load(Pair.RSA.certificatePem(), Pair.RSA.traditionalPem()), Pair.RSA);
        assertServes(
                load(
                        Pair.EC.certificatePem(),
                        "-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n"
                                + Pair.EC.traditionalPem()),
                Pair.EC);
    }

    @Test
    void oneCombinedFileWithItsChainInTheWrongOrderServesTheChain() throws Exception {
        Path combined = Files.writeString(
                folder.resolve("all.pem"),
                Pair.AUTHORITY.certificatePem() + Pair.RSA.pkcs8Pem() + Pair.RSA.certificatePem());
        assertThat(assertServes(Tls.fromPem(combined, combined), Pair.RSA)).hasSize(2);
    }

    @Test
    void howAFileWasSavedDoesNotMatter() throws Exception {
        String both = Pair.RSA.certificatePem() + Pair.RSA.traditionalPem();
        String expected = load(both, both).getPublicKeyString();
        List<byte[]> forms = List.of(
                ("\uFEFF" + both.replace("\n", "\r\n")).getBytes(UTF_8),
                ("Bag Attributes\n  friendlyName: sync\nsubject=CN = localhost\n" + both).getBytes(UTF_8),
                both.replace("\n", "\\n").getBytes(UTF_8),
                both.replace("\n", " \n    ").getBytes(UTF_8));
        for (byte[] form : forms) {
            Path file = Files.write(folder.resolve("form"), form);
            assertThat(Tls.fromPem(file, file).getPublicKeyString()).isEqualTo(expected);
        }
    }

    @Test
    void textInAnotherEncodingIsRefusedAsThat() throws Exception {
        String both = "friendlyName: Caf\u00e9\n" + Pair.RSA.certificatePem() + Pair.RSA.pkcs8Pem();
        for (byte[] form : List.of(
                both.getBytes(UTF_16),
                both.getBytes(ISO_8859_1),
                Pair.RSA.certificatePem().getBytes(UTF_16LE))) {
            Path file = Files.write(folder.resolve("form"), form);
            assertThatIOException()
                    .isThrownBy(() -> Tls.fromPem(file, file))
                    .withMessageContainingAll(file.toString(), "save it in UTF-8");
        }
    }

    @Test
    void aKeyThatDoesNotMatchOrCannotBeReadSaysWhy() {
        String certificate = Pair.RSA.certificatePem();
        String key = Pair.RSA.pkcs8Pem();
        Map<String, String> problems = Map.of(
                Pair.AUTHORITY.pkcs8Pem(),
                "does not match",
                Pair.AUTHORITY.traditionalPem(),
                "does not match",
                Pair.EC.pkcs8Pem(),
                "does not match",
                Pair.EC.traditionalPem(),
                "does not match",
                key.replace("PRIVATE", "ENCRYPTED PRIVATE"),
                "is encrypted",
                key.replace("PRIVATE", "OPENSSH PRIVATE"),
                "OPENSSH",
                key.substring(0, 300),
                "cut short",
                key.substring(0, 93) + key.substring(158),
                "is damaged",
                certificate,
                "is it the right file?",
                "",
                "is empty");
        problems.forEach((bad, why) -> assertThatIOException()
                .isThrownBy(() -> load(certificate, bad))
                .withMessageContaining("Sync.key")
                .withMessageContaining(why)
                .withMessageNotContaining(key.substring(100, 120)));
        assertThatIOException()
                .isThrownBy(() -> Tls.fromPem(folder.resolve("none"), folder))
                .withMessageContaining("none: there is no such file");
    }

    @Test
    void theClassPathPkcs12AndAHostsContextServeToo() throws Exception {
        load(Pair.RSA.certificatePem(), Pair.RSA.pkcs8Pem());
        ClassLoader usual = Thread.currentThread().getContextClassLoader();
        try (URLClassLoader resources =
                new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
            Thread.currentThread().setContextClassLoader(resources);
            assertServes(Tls.fromPemResources("Sync.crt", "/Sync.key"), Pair.RSA);
        } finally {
            Thread.currentThread().setContextClassLoader(usual);
        }
        char[] password = "password".toCharArray();
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        Certificate certificate = CertificateFactory.getInstance("X.509")
                .generateCertificate(new ByteArrayInputStream(Pair.EC.certificate()));
        store.setKeyEntry("sync", Pair.EC.keys().getPrivate(), password, new Certificate[] {certificate});
        Path file = folder.resolve("sync.p12");
        try (OutputStream out = Files.newOutputStream(file)) {
            store.store(out, password);
        }
        assertServes(Tls.fromPkcs12(file, password), Pair.EC);
        assertThatIOException()
                .isThrownBy(() -> Tls.fromPkcs12(file, new char[1]))
                .withMessageContaining("password");
        KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
        keys.init(store, password);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), null, null);
        assertServes(Tls.fromContext(context), Pair.EC);
    }

    @Test
    void thePinIsTheKeysOwnBitsInUpperCaseHex() throws Exception {
        String modulus = ((RSAPublicKey) Pair.RSA.keys().getPublic())
                .getModulus()
                .toString(16)
                .toUpperCase(Locale.ROOT);
        assertThat(load(Pair.RSA.certificatePem(), Pair.RSA.pkcs8Pem()).getPublicKeyString())
                .isEqualTo("3082010A0282010100" + modulus + "0203010001");
        assertThat(load(Pair.EC.certificatePem(), Pair.EC.pkcs8Pem()).getPublicKeyString())
                .startsWith("04")
                .hasSize(130);
    }

    private Tls load(String certificate, String key) throws IOException {
        return Tls.fromPem(
                Files.writeString(folder.resolve("Sync.crt"), certificate),
                Files.writeString(folder.resolve("Sync.key"), key));
    }

    private static Certificate[] assertServes(Tls tls, Pair pair) throws Exception {
        try (TestServer server = new TestServer(Duel.rules().build(), tls, config -> config)) {
            Certificate[] chain =
                    ((SSLSocket) server.open(Style.CLASSIC).socket).getSession().getPeerCertificates();
            assertThat(chain[0].getEncoded()).isEqualTo(pair.certificate());
            return chain;
        }
    }
}
