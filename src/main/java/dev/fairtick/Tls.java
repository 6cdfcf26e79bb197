package dev.fairtick;

import dev.fairtick.internal.server.Development;
import dev.fairtick.internal.tls.Credentials;
import dev.fairtick.internal.tls.KeyTrust;
import dev.fairtick.internal.tls.Pem;
import dev.fairtick.internal.tls.Pkcs12;
import dev.fairtick.internal.tls.SelfSigned;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Objects;
import javax.net.ssl.SSLContext;

/**
 * A server's certificate and key, read and checked when it is made. Immutable.
 *
 * <p>A running server looks at the files behind it every five seconds, and takes up a renewed certificate by itself.
 * Of several certificates for the key it serves the one that is valid and lasts longest. It warns of one that is not
 * valid or expires within 14 days, but still serves it, since clients that pin the key accept it.
 */
public final class Tls {
    final Credentials credentials;

    private Tls(Credentials credentials) {
        this.credentials = credentials;
    }

    /**
     * Reads PEM files in UTF-8, such as {@code Sync.crt} and {@code Sync.key}, which may be one and the same.
     *
     * @param certificate the certificate, with its chain in any order
     * @param key an unencrypted RSA, P-256, P-384, P-521 or Ed25519 key as PKCS#8, PKCS#1 or SEC1
     * @throws IOException if a file cannot be read or the two do not match, saying which and why
     */
    public static Tls fromPem(Path certificate, Path key) throws IOException {
        return new Tls(Credentials.fromFiles(
                List.of(certificate, key),
                () -> Pem.read(
                        Credentials.read(certificate), certificate.toString(), Credentials.read(key), key.toString())));
    }

    /**
     * As {@link #fromPem}, from resources of the calling thread's context class loader.
     *
     * @throws IOException if a resource is missing or unreadable, or the two do not match
     */
    public static Tls fromPemResources(String certificate, String key) throws IOException {
        return new Tls(Credentials.of(Pem.read(resource(certificate), certificate, resource(key), key)));
    }

    /**
     * Reads a PKCS#12 file that holds one private key. A copy of the password is kept for renewals.
     *
     * @throws IOException if the file cannot be read, or the password is wrong
     */
    public static Tls fromPkcs12(Path file, char[] password) throws IOException {
        char[] kept = password.clone();
        return new Tls(
                Credentials.fromFiles(List.of(file), () -> Pkcs12.read(Credentials.read(file), kept, file.toString())));
    }

    /**
     * Uses the host's own context, as far as it enables TLS 1.2 and 1.3.
     *
     * @throws IllegalStateException if the context is not initialized
     */
    public static Tls fromContext(SSLContext context) {
        Credentials credentials = new Credentials(context, null, null);
        if (credentials.newEngine(null).getEnabledProtocols().length == 0) {
            throw new IllegalArgumentException("The SSLContext enables neither TLS 1.2 nor TLS 1.3");
        }
        return new Tls(credentials);
    }

    /**
     * Makes a new RSA key and certificate in memory, for development and tests. Clients must pin its key, which
     * under {@code fairtick:dev} is the same for every build.
     *
     * @throws IOException if this JVM has no RSA
     */
    public static Tls selfSigned() throws IOException {
        return new Tls(Credentials.of(SelfSigned.create(Development.keyFile())));
    }

    /**
     * The string that clients pin: what .NET's {@code X509Certificate.GetPublicKeyString()} returns.
     *
     * @throws IllegalStateException after {@link #fromContext}, since a context does not show its certificate
     */
    public String getPublicKeyString() {
        X509Certificate certificate = credentials.certificate();
        if (certificate == null) {
            throw new IllegalStateException(
                    "An SSLContext does not show its certificate: load that with fromPem or fromPkcs12");
        }
        return KeyTrust.publicKeyString(certificate.getPublicKey());
    }

    private static byte[] resource(String name) throws IOException {
        ClassLoader loader =
                Objects.requireNonNullElse(Thread.currentThread().getContextClassLoader(), Tls.class.getClassLoader());
        String path = name.replaceFirst("^/", "");
        try (InputStream in = loader.getResourceAsStream(path)) {
            if (in == null) {
                // Where a project of the Skillz SDK has them.
                String hint = loader.getResource("certs/" + path) == null ? "" : ", but there is certs/" + path;
                throw new IOException("There is no resource " + name + " on the class path" + hint);
            }
            return in.readAllBytes();
        }
    }
}
