package dev.fairtick.internal.codegen;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.codegen.SchemaFile.Declaration;
import dev.fairtick.internal.codegen.SchemaFile.Include;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The schemas of a folder, and all that they include from anywhere. */
final class SchemaSet {
    final Path folder;
    private final @Nullable List<Path> includePaths;
    private final Map<Path, SchemaFile> byRealPath = new HashMap<>();
    private final List<SchemaFile> files = new ArrayList<>();

    /** The text for each file's copy, whose includes name the other copies. */
    private final Map<SchemaFile, String> copies = new LinkedHashMap<>();

    /** With no include paths at all, it is a release's copy, which must not borrow from today's files. */
    SchemaSet(Path folder, @Nullable List<Path> includePaths) throws IOException {
        this.folder = folder.toAbsolutePath();
        this.includePaths = includePaths;
        for (Path file : Folders.filesUnder(this.folder, ".fbs")) {
            add(file, this.folder.relativize(file));
        }
        if (files.isEmpty()) {
            throw new IOException("There is no .fbs file under " + this.folder);
        }
        // Linking a file appends those that it includes.
        while (copies.size() < files.size()) {
            SchemaFile next = files.get(copies.size());
            copies.put(next, link(next));
        }
    }

    List<SchemaFile> files() {
        return files;
    }

    List<Declaration> declarations() {
        return files.stream().flatMap(file -> file.declarations().stream()).toList();
    }

    /** The file and line of a field, by its table's qualified name. */
    String placeOf(String table, String field) {
        for (SchemaFile file : files) {
            for (Declaration declaration : file.declarations()) {
                if (table.equals(declaration.namespace() + declaration.name())) {
                    return file.placeOf(declaration, field);
                }
            }
        }
        return folder.toString();
    }

    /** flatc gets copies, which hold the text as {@link #read} has cleaned it. */
    void copyTo(Path target, UnaryOperator<String> edit) throws IOException {
        for (var copy : copies.entrySet()) {
            Folders.write(
                    target.resolve(copy.getKey().copy),
                    edit.apply(copy.getValue()).getBytes(UTF_8));
        }
    }

    /** Without what flatc misreads: a byte-order mark, some editors' line ends, and the spaces of a web page. */
    private static String read(Path path) throws IOException {
        String text;
        try {
            text = Files.readString(path);
        } catch (CharacterCodingException e) {
            throw new IOException(path + " is not in UTF-8: save it in that encoding", e);
        }
        // flatc would take the first for the end of the file.
        if (text.contains("\0")) {
            throw new IOException(path + " has zero bytes, as UTF-16 does: save it in UTF-8");
        }
        return text.replace("\uFEFF", "").replace('\u00A0', ' ').replaceAll("\r+\n|\r", "\n");
    }

    private SchemaFile add(Path path, Path place) throws IOException {
        SchemaFile file = byRealPath.get(path.toRealPath());
        if (file == null) {
            // flatc takes only this ending, in lower case, for a schema.
            Path copy = place.resolveSibling(place.getFileName().toString().replaceFirst("\\.[^.]*$", "") + ".fbs");
            if (files.stream().anyMatch(other -> other.copy.equals(copy))) {
                return add(path, placeApart(path));
            }
            file = new SchemaFile(path, read(path), copy);
            byRealPath.put(path.toRealPath(), file);
            files.add(file);
        }
        return file;
    }

    /** Holds nothing of this machine's paths, since the name of a copy goes into its binary schema. */
    private Path placeApart(Path path) {
        return Path.of(".included", Integer.toString(files.size())).resolve(path.getFileName());
    }

    private String link(SchemaFile file) throws IOException {
        StringBuilder text = new StringBuilder();
        int done = 0;
        for (Include include : file.includes()) {
            Path path = find(file, include);
            Path target = add(path, placeApart(path)).copy;
            Path root = Path.of("root");
            // As written where that works, since --keep-prefix passes it on to C++.
            String name = target.equals(Path.of(include.name()))
                    ? include.name()
                    : Folders.withSlashes(
                            root.resolve(file.copy).resolve("..").normalize().relativize(root.resolve(target)));
            text.append(file.text, done, include.start()).append(name);
            done = include.end();
        }
        return text.append(file.text, done, file.text.length()).toString();
    }

    private Path find(SchemaFile file, Include include) throws IOException {
        List<Path> candidates = new ArrayList<>(List.of(file.path.resolveSibling(include.name())));
        candidates.add(folder.resolve(include.name()));
        if (includePaths == null) {
            candidates.add(folder.resolve(Path.of(include.name()).getFileName()));
            candidates.removeIf(candidate -> !candidate.normalize().startsWith(folder.normalize()));
        } else {
            includePaths.forEach(path -> candidates.add(path.toAbsolutePath().resolve(include.name())));
            candidates.add(file.path.toRealPath().resolveSibling(include.name()));
        }
        for (Path candidate : candidates) {
            if (Files.isRegularFile(candidate)) {
                return candidate.toRealPath();
            }
        }
        throw new IOException(file.placeOf(include.start()) + ": the include " + include.name() + " is at none of "
                + candidates.stream().distinct().toList()
                + (includePaths == null
                        ? ". Copy it there too, as it was at the release"
                        : ". Add its folder to includePaths (--include)"));
    }
}
