package dev.fairtick;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.fairtick.support.Duel;
import dev.fairtick.support.RawClient.Style;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as OpenSSL writes them serve, or are refused with the cause. */
class OpenSslFilesTest {
    private static final String CURVE = "ec -pkeyopt ec_paramgen_curve:";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {CURVE + "P-256", CURVE + "P-384", CURVE + "P-521", "ed25519", "rsa:1024", "rsa-pss"})
    void aKeyServesFromPemAndFromPkcs12(String kind) throws Exception {
        makePair(kind);
        openssl("pkcs12 -export -in crt -inkey key -passout pass:test -out p12");
        Tls tls = load("crt", "key");
        assertThat(Tls.fromPkcs12(folder.resolve("p12"), "test".toCharArray()).getPublicKeyString())
                .isEqualTo(tls.getPublicKeyString());
        try (TestServer server = new TestServer(TestServer.quick(Duel.rules()), tls, config -> config)) {
            assertThat(server.pair("m", Style.STREAM, Style.STREAM)).hasSize(2);
        }
    }

    @ParameterizedTest
    @CsvSource({
        CURVE + "secp256k1,on the curve secp256k1",
        CURVE + "brainpoolP256r1,on the curve brainpoolP256r1",
        CURVE + "P-224,on the curve secp224r1",
        CURVE + "brainpoolP256t1,curve",
        CURVE + "P-256 -pkeyopt ec_param_enc:explicit,named",
        "ed448,is Ed448",
        "rsa:512,only 512 bits",
        "dsa:parameters,is DSA"
    })
    void aPairThatCannotServeSaysWhy(String kind, String cause) throws Exception {
        openssl("dsaparam -out parameters 1024");
        makePair(kind);
        assertThatIOException().isThrownBy(() -> load("crt", "key")).withMessageContainingAll(cause, "Use RSA");
        openssl("pkcs12 -export -in crt -inkey key -passout pass:test -out p12");
        assertThatIOException()
                .isThrownBy(() -> Tls.fromPkcs12(folder.resolve("p12"), "test".toCharArray()))
                .withMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource({
        "pkcs12 -export -in crt -inkey key -passout pass:test,other,other,Tls.fromPkcs12",
        "pkcs12 -export -in crt -inkey key -passout pass:test,crt,other,Tls.fromPkcs12",
        "crl2pkcs7 -nocrl -certfile crt,other,key,openssl pkcs7 -in",
        "pkcs8 -topk8 -in key -passout pass:test,crt,other,is encrypted",
        "ec -in key -aes128 -passout pass:test,crt,other,is encrypted",
        "pkey -in key -pubout,crt,other,only [PUBLIC KEY]",
        "pkey -in key -outform der,crt,other,openssl pkey -inform der",
        "x509 -in crt -outform der,other,key,openssl x509 -inform der"
    })
    void anotherKindOfFileIsRefusedWithItsCure(String command, String certificate, String key, String cause)
            throws Exception {
        makePair(CURVE + "P-256");
        openssl(command + " -out other");
        assertThatIOException().isThrownBy(() -> load(certificate, key)).withMessageContainingAll("other", cause);
    }

    @ParameterizedTest
    @CsvSource({
        "p\u00e4ss,-keypbe AES-256-CBC,printable ASCII",
        "p\u00e4ss,-certpbe NONE,printable ASCII",
        "test,-keypbe NONE -certpbe NONE,without -keypbe NONE",
        "test,-keypbe NONE,without -keypbe NONE"
    })
    void aPkcs12ThatJavaCannotReadNamesACureThatWorks(String password, String options, String cause) throws Exception {
        makePair(CURVE + "P-256");
        Files.writeString(folder.resolve("password"), password);
        openssl("pkcs12 -export -in crt -inkey key -passout file:password -out p12 " + options);
        try {
            // A later Java may read it.
            Tls.fromPkcs12(folder.resolve("p12"), password.toCharArray());
            assertThat(Runtime.version().feature()).isGreaterThan(17);
        } catch (IOException refused) {
            assertThat(refused).hasMessageContainingAll(cause, "-nodes -out both.pem");
        }
        openssl("pkcs12 -in p12 -passin file:password -nodes -out both.pem");
        assertThat(load("both.pem", "both.pem").getPublicKeyString())
                .isEqualTo(load("crt", "key").getPublicKeyString());
    }

    @ParameterizedTest
    @CsvSource({"-nokeys -in crt,no private key", "-nocerts -inkey key,no certificate"})
    void aPkcs12WithHalfAPairSaysWhichIsMissing(String options, String cause) throws Exception {
        makePair(CURVE + "P-256");
        openssl("pkcs12 -export -passout pass:test -out p12 " + options);
        assertThatIOException()
                .isThrownBy(() -> Tls.fromPkcs12(folder.resolve("p12"), "test".toCharArray()))
                .withMessageContaining(cause);
    }

    @Test
    void aKeyStoreIsNoPemAndPemIsNoKeyStore() throws Exception {
        makePair(CURVE + "P-256");
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        try (OutputStream out = Files.newOutputStream(folder.resolve("jks"))) {
            store.store(out, "test".toCharArray());
        }
        assertThatIOException().isThrownBy(() -> load("jks", "jks")).withMessageContaining("keytool -importkeystore");
        assertThatIOException()
                .isThrownBy(() -> Tls.fromPkcs12(folder.resolve("crt"), new char[0]))
                .withMessageContaining("Tls.fromPem");
    }

    @Test
    void aResourceInTheSkillzFolderIsPointedOut() throws Exception {
        Files.createFile(Files.createDirectory(folder.resolve("certs")).resolve("Sync.crt"));
        ClassLoader usual = Thread.currentThread().getContextClassLoader();
        try (URLClassLoader resources =
                new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
            Thread.currentThread().setContextClassLoader(resources);
            assertThatIOException()
                    .isThrownBy(() -> Tls.fromPemResources("Sync.crt", "Sync.key"))
                    .withMessageEndingWith("but there is certs/Sync.crt");
        } finally {
            Thread.currentThread().setContextClassLoader(usual);
        }
    }

    private Tls load(String certificate, String key) throws IOException {
        return Tls.fromPem(folder.resolve(certificate), folder.resolve(key));
    }

    private void makePair(String kind) throws Exception {
        openssl("req -x509 -nodes -subj /CN=localhost -out crt -keyout key -newkey " + kind);
    }

    private void openssl(String arguments) throws Exception {
        Process process;
        try {
            process = new ProcessBuilder(("openssl " + arguments).split(" "))
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .start();
        } catch (IOException absent) {
            process = Assumptions.abort("SKIPPED, since it needs openssl on the PATH");
        }
        String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(printed).isZero();
    }
}
