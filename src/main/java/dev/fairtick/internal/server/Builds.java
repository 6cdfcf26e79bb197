package dev.fairtick.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.util.Sha256;
import dev.fairtick.internal.wire.Bytes;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.security.MessageDigest;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.zip.ZipFile;

/** Tells one build of a studio's server from another by its code, wherever that is installed. */
final class Builds {
    private Builds() {}

    /** Of the class path, the module path, and wherever else these classes come from. It blocks. */
    static long fingerprint(List<Class<?>> games) {
        Stream<Path> paths = Stream.of("java.class.path", "jdk.module.path")
                .flatMap(name -> Stream.of(System.getProperty(name, "").split(File.pathSeparator, -1)))
                .filter(entry -> !entry.isEmpty())
                .map(Path::of);
        Stream<Path> sources = games.stream()
                .map(game -> game.getProtectionDomain().getCodeSource())
                .filter(Objects::nonNull)
                .map(CodeSource::getLocation)
                .filter(url -> url != null && url.getProtocol().equals("file"))
                .map(url -> Path.of(URI.create(url.toString().replace(" ", "%20"))));
        return of(Stream.concat(paths, sources)
                .map(Path::toAbsolutePath)
                .distinct()
                .toList());
    }

    /** A sum, so that the order in which files are found does not count. */
    static long of(List<Path> places) {
        long sum = 0;
        for (Path place : places) {
            try (Stream<Path> files = Files.walk(place, FileVisitOption.FOLLOW_LINKS)) {
                sum += files.mapToLong(Builds::hashOf).sum();
            } catch (IOException | UncheckedIOException unreadable) {
                // No class loader gets code from it either.
            }
        }
        return sum;
    }

    private static long hashOf(Path file) {
        MessageDigest digest = Sha256.newDigest();
        try {
            if (file.toString().matches(".*\\.(class|groovy)")) {
                digest.update(Files.readAllBytes(file));
            } else if (file.toString().matches(".*\\.[jw]ar")) {
                try (ZipFile jar = new ZipFile(file.toFile())) {
                    jar.stream().forEach(entry -> digest.update((entry.getName() + entry.getCrc()).getBytes(UTF_8)));
                }
            } else {
                return 0;
            }
        } catch (IOException unreadable) {
            return 0;
        }
        return Bytes.getLong(digest.digest(), 0);
    }
}
