package dev.fairtick.internal.dev;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.codegen.Folders;
import dev.fairtick.internal.codegen.Generation;
import java.io.File;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** What a server is built from. The libraries are a class path. */
record Sources(List<Generation> generations, List<Path> code, List<Path> resources, String libraries) {
    /** The time and size of each file that the studio writes. */
    Map<Path, String> stamps() {
        List<Path> folders = new ArrayList<>(code);
        folders.addAll(resources);
        for (Generation generation : generations) {
            folders.removeIf(folder -> folder.startsWith(generation.out()));
            folders.add(generation.schemas());
            folders.addAll(generation.includePaths());
        }
        try {
            return filesUnder(folders, "").stream()
                    .map(Path::toFile)
                    .filter(file -> !file.getName().matches("[.#].*|.*~"))
                    .collect(Collectors.toMap(File::toPath, file -> file.lastModified() + " " + file.length()));
        } catch (NoSuchFileException editorIsSaving) {
            return stamps();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Throws with the compiler's words. Each build has a folder of its own, so that the one which runs stays whole. */
    void buildInto(Path build) throws IOException {
        for (Generation generation : generations) {
            generation.runForServer();
        }
        Files.createDirectories(build);
        for (Path folder : resources) {
            for (Path file : Folders.filesUnder(folder, "")) {
                Folders.write(build.resolve(folder.relativize(file)), Files.readAllBytes(file));
            }
        }
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        if (javac == null) {
            throw new IOException("This Java has no compiler: run Maven on a JDK");
        }
        List<Path> sources = filesUnder(code, ".java").stream()
                .filter(file -> !file.endsWith("module-info.java"))
                .toList();
        List<String> options = List.of("-g", "-parameters", "-d", build.toString(), "-cp", libraries);
        StringWriter errors = new StringWriter();
        try (StandardJavaFileManager files = javac.getStandardFileManager(null, null, UTF_8)) {
            if (!javac.getTask(errors, files, null, options, null, files.getJavaFileObjectsFromPaths(sources))
                    .call()) {
                throw new IOException(errors.toString().strip());
            }
        }
    }

    /** For when the server has the new messages, since a page takes its own up at once. */
    void generateForClients() throws IOException {
        for (Generation generation : generations) {
            generation.runIfStale();
        }
    }

    private static Set<Path> filesUnder(List<Path> folders, String ending) throws IOException {
        Set<Path> files = new TreeSet<>();
        for (Path folder : folders) {
            files.addAll(Folders.filesUnder(folder, ending));
        }
        return files;
    }
}
