package dev.fairtick.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BuildsTest {
    @TempDir
    Path folder;

    @Test
    void onlyTheCodeCounts() throws IOException {
        assertThat(install("here", 1, 1))
                .isEqualTo(install("elsewhere", 1, 1))
                .isNotEqualTo(install("other class", 2, 1))
                .isNotEqualTo(install("other jar", 1, 2));
    }

    private long install(String place, int inClass, int inJar) throws IOException {
        Path classes = Files.createDirectories(folder.resolve(place).resolve("classes"));
        Files.write(classes.resolve("Rules.class"), new byte[] {(byte) inClass});
        Files.writeString(classes.resolve("server.log"), place);
        Path jar = classes.resolveSibling("helpers.jar");
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
            ZipEntry entry = new ZipEntry("Helper.class");
            entry.setTime(place.length() * 1_000_000_000L);
            out.putNextEntry(entry);
            out.write(inJar);
        }
        return Builds.of(List.of(classes, jar, folder.resolve("missing")));
    }
}
