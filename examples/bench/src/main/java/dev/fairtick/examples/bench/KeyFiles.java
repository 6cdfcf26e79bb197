package dev.fairtick.examples.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import javax.net.ssl.KeyManagerFactory;

/** The one certificate that all the servers of a run use. */
record KeyFiles(Path folder) {
    private static final String PASSWORD = "benchmark";
    private static final String ALIAS = "server";

    Path certificate() {
        return folder.resolve("Sync.crt");
    }

    Path key() {
        return folder.resolve("Sync.key");
    }

    void make(Options.Key kind) throws IOException, GeneralSecurityException, InterruptedException {
        if (kind == Options.Key.NONE) {
            return;
        }
        boolean curve = kind == Options.Key.EC;
        Outcome made = Outcome.of(
                ServerProcess.tool("keytool"),
                "-genkeypair",
                "-alias",
                ALIAS,
                "-dname",
                "CN=localhost",
                "-keyalg",
                curve ? "EC" : "RSA",
                "-keysize",
                curve ? "256" : kind.name().substring(3),
                "-storepass",
                PASSWORD,
                "-keystore",
                storeFile().toString());
        if (!made.succeeded()) {
            throw new IOException("keytool could not make a certificate: " + made.output());
        }
        KeyStore store = store();
        writePem(certificate(), "CERTIFICATE", store.getCertificate(ALIAS).getEncoded());
        writePem(
                key(),
                "PRIVATE KEY",
                store.getKey(ALIAS, PASSWORD.toCharArray()).getEncoded());
    }

    KeyManagerFactory managers() throws IOException, GeneralSecurityException {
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
