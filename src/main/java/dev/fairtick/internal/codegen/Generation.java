package dev.fairtick.internal.codegen;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.util.Sha256;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of the build step: every schema under a folder, into the folders of some languages. Each is under {@code
 * out}, unless it has its own.
 */
public record Generation(
        Path schemas,
        Path out,
        String flatc,
        List<String> languages,
        String defaultPackage,
        List<Path> includePaths,
        List<String> flags,
        Map<String, Path> folders) {
    /** Raised whenever the same input gives other output, so that an upgrade regenerates. */
    private static final int OUTPUT_REVISION = 5;

    private static final String STAMP = ".fairtick-stamp";
    private static final List<String> LANGUAGES = List.of("cpp", "csharp", "java", "typescript");

    public Generation {
        languages = languages.stream()
                .flatMap(list -> Stream.of(list.split(",", -1)))
                .map(String::strip)
                .toList();
        for (String language : languages) {
            if (!LANGUAGES.contains(language)) {
                throw new IllegalArgumentException("Unknown language '" + language + "'; choose from " + LANGUAGES);
            }
        }
        if (!languages.containsAll(folders.keySet()) || folders.containsKey("java")) {
            throw new IllegalArgumentException(
                    "A folder of its own is for a client's language that is generated, and not for all of "
                            + folders.keySet());
        }
        if (flags.contains("-I") || flags.contains("-o")) {
            throw new IllegalArgumentException(
                    "-I and -o are not for flatc's flags: set includePaths (--include) or the output folder (--out)");
        }
    }

    /** Returns whether it had anything to do. */
    public boolean runIfStale() throws IOException {
        return run(languages);
    }

    /** Brings the Java up to date, and leaves the other languages for {@link #runIfStale}. */
    public void runForServer() throws IOException {
        run(languages.stream().filter("java"::equals).toList());
    }

    private boolean run(List<String> now) throws IOException {
        SchemaSet sources = new SchemaSet(schemas, includePaths);
        Path stamp = out.resolve(STAMP);
        List<String> previous = Files.exists(stamp) ? Files.readAllLines(stamp) : List.of("");
        List<String> previousFiles = previous.stream().skip(1).toList();
        String fingerprint = fingerprint(sources);
        if (previous.contains(fingerprint) && previousFiles.stream().allMatch(f -> Files.exists(out.resolve(f)))) {
            return false;
        }
        Path work = Files.createTempDirectory(Files.createDirectories(out).toRealPath(), ".work");
        try {
            Path fresh = work.resolve("out");
            Flatc compiler = new Flatc(flatc, work);
            Translation translation = new Translation(sources, compiler, flags, work, fresh);
            SchemaSet released = released();
            if (released != null) {
                new ReleaseCheck(translation, new Translation(released, compiler, flags, work, fresh)).run();
            }
            for (String language : now) {
                translation.to(language, defaultPackage);
            }
            Map<String, Path> files = new LinkedHashMap<>();
            for (Path file : Folders.filesUnder(fresh, "")) {
                Path name = fresh.relativize(file);
                Path target = fromOut(name.getName(0).toString()).resolve(name.subpath(1, name.getNameCount()));
                files.put(target.toString(), file);
            }
            // Only files that an earlier run wrote are removed: the folder may hold the studio's own too.
            boolean isWhole = now.equals(languages);
            List<String> lines = new ArrayList<>(List.of(isWhole ? fingerprint : "partial"));
            lines.addAll(files.keySet());
            for (String file : previousFiles) {
                if (!isWhole
                        && !Path.of(file).startsWith("java")
                        && !Path.of(file).startsWith("resources")) {
                    lines.add(file);
                } else if (!files.containsKey(file)) {
                    Files.deleteIfExists(out.resolve(file));
                }
            }
            for (Map.Entry<String, Path> file : files.entrySet()) {
                Path target = out.resolve(file.getKey());
                // Whatever watches the folder must see only what has changed, and no file that is missing for a moment.
                if (!Files.exists(target) || Files.mismatch(file.getValue(), target) >= 0) {
                    Folders.write(target, Files.readAllBytes(file.getValue()));
                }
            }
            Files.write(stamp, lines);
        } finally {
            Folders.deleteTree(work);
        }
        return true;
    }

    /** Stands for everything that decides the output, included files too, and is the same in any checkout. */
    public String fingerprint() throws IOException {
        return fingerprint(new SchemaSet(schemas, includePaths));
    }

    private String fingerprint(SchemaSet sources) throws IOException {
        MessageDigest digest = Sha256.newDigest();
        digest.update(List.of(
                        OUTPUT_REVISION,
                        languages.stream().map(this::fromOut).toList(),
                        languages,
                        defaultPackage,
                        flags)
                .toString()
                .getBytes(UTF_8));
        for (Path compiler : Flatc.filesBehind(flatc)) {
            digest.update(Files.readAllBytes(compiler));
        }
        SchemaSet released = released();
        List<SchemaFile> all = new ArrayList<>(sources.files());
        all.addAll(released == null ? List.of() : released.files());
        for (SchemaFile source : all) {
            digest.update((Folders.withSlashes(source.copy) + ":" + source.text.length() + ":" + source.text)
                    .getBytes(UTF_8));
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    private Path fromOut(String language) {
        Path own = folders.get(language);
        return own == null
                ? Path.of(language)
                : out.toAbsolutePath()
                        .normalize()
                        .relativize(own.toAbsolutePath().normalize());
    }

    /** The copy that the studio made at its last release, if it has made one. */
    private @Nullable SchemaSet released() throws IOException {
        Path folder = Path.of(schemas.toAbsolutePath().normalize() + "-released");
        return Files.isDirectory(folder) ? new SchemaSet(folder, null) : null;
    }
}
