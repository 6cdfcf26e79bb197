package dev.fairtick.codegen;

import dev.fairtick.internal.codegen.Generation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Turns a folder of {@code .fbs} files into code, as the Maven goal {@code fairtick:generate} does.
 *
 * <table>
 * <caption>Arguments, each written {@code --name=value}</caption>
 * <tr><td>{@code --schemas}<td>the folder of schemas
 * <tr><td>{@code --out}<td>the folder that gets one subfolder per language, and {@code resources} with Java
 * <tr><td>{@code --out-csharp}, {@code --out-cpp}, {@code --out-typescript}<td>optional: a folder in place of that subfolder
 * <tr><td>{@code --flatc}<td>a flatc executable, or a {@code .tar.gz} or {@code .zip} that holds one
 * <tr><td>{@code --languages}<td>optional: any of {@code java,csharp,cpp,typescript}; {@code java} by default
 * <tr><td>{@code --package}<td>optional: the Java package of tables with no namespace; {@code messages} by default
 * <tr><td>{@code --include}<td>optional, and may be repeated: a further folder in which to look for included files
 * <tr><td>{@code --flag}<td>optional, and may be repeated: a further argument for flatc, such as {@code --gen-mutable}
 * </table>
 */
public final class SchemaCompiler {
    private static final List<String> OPTIONS = List.of(
            "--schemas",
            "--out",
            "--flatc",
            "--languages",
            "--package",
            "--include",
            "--flag",
            "--out-csharp",
            "--out-cpp",
            "--out-typescript");

    private SchemaCompiler() {}

    /**
     * Generates the code, unless nothing has changed since the last run.
     *
     * @throws IOException if a schema has an error, with its file and line, or flatc cannot run
     */
    public static void main(String... arguments) throws IOException {
        Map<String, String> options = new HashMap<>();
        List<Path> includePaths = new ArrayList<>();
        List<String> flags = new ArrayList<>();
        Map<String, Path> folders = new HashMap<>();
        for (String argument : arguments) {
            String[] pair = argument.split("=", 2);
            if (pair.length != 2 || !OPTIONS.contains(pair[0])) {
                throw new IllegalArgumentException(
                        "Write --name=value with a name from " + OPTIONS + ", not " + argument);
            }
            switch (pair[0]) {
                case "--include" -> includePaths.add(Path.of(pair[1]));
                case "--flag" -> flags.add(pair[1]);
                case "--out-csharp", "--out-cpp", "--out-typescript" ->
                    folders.put(pair[0].substring("--out-".length()), Path.of(pair[1]));
                default -> options.put(pair[0], pair[1]);
            }
        }
        new Generation(
                        Path.of(required(options, "--schemas")),
                        Path.of(required(options, "--out")),
                        required(options, "--flatc"),
                        List.of(options.getOrDefault("--languages", "java")),
                        options.getOrDefault("--package", "messages"),
                        includePaths,
                        flags,
                        folders)
                .runIfStale();
    }

    private static String required(Map<String, String> options, String name) {
        String value = options.get(name);
        if (value == null) {
            throw new IllegalArgumentException(name + "=... is missing");
        }
        return value;
    }
}
