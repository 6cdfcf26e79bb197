package dev.fairtick.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.wire.MessageType;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** A studio's project, with its schemas in {@code fbs} and the build step's output in {@code out}. */
record SchemaProject(Path folder) {
    Path write(String name, String text) throws IOException {
        Path file = folder.resolve(name);
        Files.createDirectories(file.getParent());
        return Files.writeString(file, text);
    }

    Path output(String name) {
        return folder.resolve("out").resolve(name);
    }

    void generate(String... more) throws IOException {
        Stream<String> usual = Stream.of(
                "--schemas=" + folder.resolve("fbs"),
                "--out=" + output(""),
                "--flatc=" + System.getProperty("fairtick.flatc"));
        SchemaCompiler.main(Stream.concat(usual, Stream.of(more)).toArray(String[]::new));
    }

    /** Compiles all Java of the project into the folder of its resources. */
    URLClassLoader compile() throws IOException {
        Path classes = output("resources");
        List<String> arguments = new ArrayList<>(
                List.of("-proc:none", "-cp", System.getProperty("java.class.path"), "-d", classes.toString()));
        try (Stream<Path> files = Files.walk(output("java"))) {
            files.map(Path::toString).filter(file -> file.endsWith(".java")).forEach(arguments::add);
        }
        assertThat(ToolProvider.findFirst("javac")
                        .orElseThrow()
                        .run(System.out, System.err, arguments.toArray(String[]::new)))
                .as("javac's status")
                .isZero();
        return new URLClassLoader(
                new URL[] {classes.toUri().toURL()}, getClass().getClassLoader());
    }

    static MessageType<?> message(ClassLoader loader, String name) throws ClassNotFoundException {
        return MessageType.of(loader.loadClass(name).asSubclass(Table.class));
    }
}
