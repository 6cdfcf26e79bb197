package dev.fairtick.examples.scorerace;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.Tls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import javax.net.ssl.KeyManagerFactory;

/** A self-signed certificate in a folder, for examples whose clients must know the server again after a restart. */
public record KeyFiles(Path folder) {
    private static final String PASSWORD = "examples";
    private static final String ALIAS = "server";

    public Path certificate() {
        return folder.resolve("Sync.crt");
    }

    public Path key() {
        return folder.resolve("Sync.key");
    }

    /** The algorithm is RSA or EC. The folder must be for its owner alone. */
    public KeyFiles make(String algorithm, int bits)
            throws IOException, GeneralSecurityException, InterruptedException {
        Process keytool = new ProcessBuilder(
                        Commands.javaTool("keytool"),
                        "-genkeypair",
                        "-alias",
                        ALIAS,
                        "-dname",
                        "CN=localhost",
                        "-keyalg",
                        algorithm,
                        "-keysize",
                        Integer.toString(bits),
                        "-storepass",
                        PASSWORD,
                        "-keystore",
                        storeFile().toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(keytool.getInputStream().readAllBytes(), UTF_8);
        if (keytool.waitFor() != 0) {
            throw new IOException("keytool could not make a certificate: " + output);
        }
        KeyStore store = store();
        writePem(certificate(), "CERTIFICATE", store.getCertificate(ALIAS).getEncoded());
        writePem(
                key(),
                "PRIVATE KEY",
                store.getKey(ALIAS, PASSWORD.toCharArray()).getEncoded());
        return this;
    }

    public Tls tls() throws IOException {
        return Tls.fromPem(certificate(), key());
    }

    public KeyManagerFactory managers() throws IOException, GeneralSecurityException {
        // PKIX would decrypt the key again for every handshake.
        KeyManagerFactory managers = KeyManagerFactory.getInstance("SunX509");
        managers.init(store(), PASSWORD.toCharArray());
        return managers;
    }

    private Path storeFile() {
        return folder.resolve("keys.p12");
    }

    private KeyStore store() throws IOException, GeneralSecurityException {
        return KeyStore.getInstance(storeFile().toFile(), PASSWORD.toCharArray());
    }

    private static void writePem(Path file, String label, byte[] der) throws IOException {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        Files.writeString(file, "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n");
    }
}
