package dev.fairtick.internal.tls;

import dev.fairtick.internal.util.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** A server's TLS context. Where it came from files, it can be loaded from them again. Immutable. */
public record Credentials(
        SSLContext context,
        @Nullable Identity identity,
        @Nullable Origin origin) {
    private static final int LARGEST_FILE = 1 << 20;

    /** Reads an identity from its files. */
    public interface Loader {
        Identity load() throws IOException;
    }

    /** The files as they were when they were loaded. */
    public record Origin(List<Path> files, Loader loader, String fingerprint) {}

    public static Credentials of(Identity identity) throws IOException {
        return new Credentials(identity.newContext(), identity, null);
    }

    public static Credentials fromFiles(List<Path> files, Loader loader) throws IOException {
        // Taken first: files that change in between then look changed at the next check.
        String fingerprint = fingerprint(files);
        Identity identity = loader.load();
        return new Credentials(identity.newContext(), identity, new Origin(files, loader, fingerprint));
    }

    /** Null for a host's own context, which does not show it. */
    public @Nullable X509Certificate certificate() {
        return identity == null ? null : identity.certificate();
    }

    /** Empty for a host's own context. */
    public List<X509Certificate> chain() {
        return identity == null ? List.of() : identity.chain();
    }

    /** These credentials, or new ones if other certificates from the same source are better at that time. */
    public Credentials at(Instant now) {
        Identity best = identity == null ? null : identity.at(now);
        try {
            return best == null || best.chain().equals(chain())
                    ? this
                    : new Credentials(best.newContext(), best, origin);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Null where there are no files, or they hold what they held. Content is compared, since times miss swapped links. */
    public @Nullable Credentials reloadIfChanged() throws IOException {
        return origin == null || fingerprint(origin.files()).equals(origin.fingerprint())
                ? null
                : fromFiles(origin.files(), origin.loader());
    }

    private static String fingerprint(List<Path> files) throws IOException {
        MessageDigest digest = Sha256.newDigest();
        for (Path file : files) {
            digest.update(read(file));
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    public static byte[] read(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(LARGEST_FILE);
        } catch (IOException e) {
            String why = e instanceof NoSuchFileException
                    ? "there is no such file"
                    : e instanceof FileSystemException ? e.toString() : e.getMessage();
            throw new IOException("Cannot read " + file.toAbsolutePath() + ": " + why, e);
        }
    }

    /** As {@link EngineFactory#newEngine}. A host's own context keeps its own choice of groups. */
    public SSLEngine newEngine(@Nullable ClientHello inHurry) {
        SSLEngine engine = context.createSSLEngine();
        engine.setUseClientMode(false);
        EngineFactory.limitProtocols(engine);
        // The older key exchanges are far dearer, or lack forward secrecy.
        engine.setEnabledCipherSuites(Arrays.stream(engine.getEnabledCipherSuites())
                .filter(suite -> suite.startsWith("TLS_ECDHE_") || !suite.contains("_WITH_"))
                // As browsers do. It is cheaper for each record, and with SHA-256 for each handshake.
                .sorted(Comparator.comparing(suite -> identity == null || !suite.contains("AES_128_GCM")))
                .toArray(String[]::new));
        if (inHurry != null && identity != null) {
            CheapKeyExchange.apply(engine, inHurry, identity.certificate().getPublicKey());
        }
        return engine;
    }
}
