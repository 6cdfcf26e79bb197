package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** The library's class files, and the JDK's tools for looking into them. */
final class Compiled {
    private static final Path ROOT = Path.of("target/classes");

    private Compiled() {}

    static List<Path> files() throws IOException {
        try (Stream<Path> files = Files.walk(ROOT)) {
            return files.filter(file -> file.toString().endsWith(".class") && !file.endsWith("package-info.class"))
                    .sorted()
                    .toList();
        }
    }

    static Stream<Class<?>> classes() throws IOException {
        return files().stream()
                .map(file -> load(ROOT.relativize(file)
                        .toString()
                        .replace(File.separatorChar, '.')
                        .replaceFirst("\\.class$", "")));
    }

    static String tool(String name, String... arguments) {
        StringWriter text = new StringWriter();
        assertThat(ToolProvider.findFirst(name)
                        .orElseThrow()
                        .run(new PrintWriter(text), new PrintWriter(text), arguments))
                .as("%s", text)
                .isZero();
        return text.toString();
    }

    private static Class<?> load(String name) {
        try {
            return Class.forName(name, false, Compiled.class.getClassLoader());
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException(e);
        }
    }
}
