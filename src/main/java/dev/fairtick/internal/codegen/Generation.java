package dev.fairtick.internal.codegen;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.util.Sha256;
import dev.fairtick.internal.util.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Stream;

/** One run of the build step: every schema under a folder, into the folders of some languages. */
public record Generation(Path schemas, Path out, String flatc, List<String> languages, String defaultPackage) {
    /** Raised whenever the same input gives other output, so that an upgrade regenerates. */
    private static final int OUTPUT_REVISION = 1;

    private static final String STAMP = ".fairtick-stamp";
    private static final Map<String, String> FLAGS =
            Map.of("java", "--java", "csharp", "--csharp", "cpp", "--cpp", "typescript", "--ts");

    public Generation {
        for (String language : languages) {
            if (!FLAGS.containsKey(language)) {
                throw new IllegalArgumentException(
                        "Unknown language '" + language + "'; choose from " + new TreeSet<>(FLAGS.keySet()));
            }
        }
    }

    /** Returns whether it had anything to do. */
    public boolean runIfStale() throws IOException {
        List<Path> sources = filesUnder(schemas, ".fbs");
        if (sources.isEmpty()) {
            throw new IOException("There is no .fbs file under " + schemas.toAbsolutePath());
        }
        Path stamp = out.resolve(STAMP);
        List<String> previous = Files.exists(stamp) ? Files.readAllLines(stamp) : List.of("");
        List<String> previousFiles = previous.stream().skip(1).toList();
        String fingerprint = fingerprint(sources);
        if (previous.contains(fingerprint) && previousFiles.stream().allMatch(f -> Files.exists(out.resolve(f)))) {
            return false;
        }
        Path work = Files.createTempDirectory(Files.createDirectories(out), ".work");
        try {
            Path fresh = work.resolve("out");
            generate(sources, work, fresh);
            // Only files that an earlier run wrote are removed: the folder may hold the studio's own too.
            for (String file : previousFiles) {
                Files.deleteIfExists(out.resolve(file));
            }
            List<String> lines = new ArrayList<>(List.of(fingerprint));
            for (Path file : filesUnder(fresh, "")) {
                lines.add(fresh.relativize(file).toString());
                write(out.resolve(fresh.relativize(file)), Files.readAllBytes(file));
            }
            Files.write(stamp, lines);
        } finally {
            deleteTree(work);
        }
        return true;
    }

    private void generate(List<Path> sources, Path work, Path fresh) throws IOException {
        Flatc compiler = new Flatc(flatc, work);
        // flatc reads only UTF-8 and misreads some editors' line ends, so it gets clean copies.
        Path clean = work.resolve("schemas").toAbsolutePath();
        List<String> copies = new ArrayList<>();
        for (Path source : sources) {
            Path copy = clean.resolve(schemas.relativize(source));
            write(copy, Text.decodeFile(Files.readAllBytes(source)).getBytes(UTF_8));
            copies.add(copy.toString());
        }
        for (String language : languages) {
            Path target = language.equals("java") ? work.resolve("java") : fresh.resolve(language);
            List<String> arguments =
                    new ArrayList<>(List.of(FLAGS.getOrDefault(language, ""), "-o", target.toString()));
            arguments.addAll(List.of("-I", clean.toString()));
            arguments.addAll(copies);
            run(compiler, arguments, clean);
        }
        if (languages.contains("java")) {
            Path binary = work.resolve("bfbs");
            for (int i = 0; i < copies.size(); i++) {
                // One folder each, since schemas in different subfolders may share a file name.
                String folder = binary.resolve(Integer.toString(i)).toString();
                run(
                        compiler,
                        List.of(
                                "-b",
                                "--schema",
                                "--bfbs-builtins",
                                "--bfbs-filenames",
                                clean.toString(),
                                "-I",
                                clean.toString(),
                                "-o",
                                folder,
                                copies.get(i)),
                        clean);
            }
            new JavaOutput(defaultPackage, fresh).finish(work.resolve("java"), filesUnder(binary, ".bfbs"));
        }
    }

    private void run(Flatc compiler, List<String> arguments, Path clean) throws IOException {
        String complaints = compiler.run(arguments);
        if (!complaints.isEmpty()) {
            throw new IOException(complaints.replace(
                    clean.toString(), schemas.toAbsolutePath().toString()));
        }
    }

    private String fingerprint(List<Path> sources) throws IOException {
        MessageDigest digest = Sha256.newDigest();
        File compiler = new File(flatc);
        digest.update(List.of(OUTPUT_REVISION, flatc, compiler.length(), languages, defaultPackage)
                .toString()
                .getBytes(UTF_8));
        for (Path source : sources) {
            digest.update((schemas.relativize(source) + ":" + Files.size(source)).getBytes(UTF_8));
            digest.update(Files.readAllBytes(source));
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    static List<Path> filesUnder(Path folder, String ending) throws IOException {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> all = Files.walk(folder)) {
            return all.filter(
                            file -> Files.isRegularFile(file) && file.toString().endsWith(ending))
                    .sorted()
                    .toList();
        }
    }

    static void write(Path file, byte[] content) throws IOException {
        Files.createDirectories(file.toAbsolutePath().getParent());
        Files.write(file, content);
    }

    private static void deleteTree(Path folder) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
    }
}
