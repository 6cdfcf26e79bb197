package dev.fairtick.internal.codegen;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** A flatc executable, unpacked first where it comes in an archive. */
final class Flatc {
    static final String HOW_TO_GET_ONE =
            "Install one, such as conda-forge's or Homebrew's package flatbuffers or Debian's flatbuffers-compiler, and name it with -Dfairtick.flatc=PATH (Maven), -Pflatc=PATH (Gradle) or --flatc=PATH.";

    private static final int TAR_BLOCK = 512;
    private static final int TIME_LIMIT_MINUTES = 5;

    private final Path log;
    private final String executable;
    private final String version;

    Flatc(String executableOrArchive, Path workFolder) throws IOException {
        log = workFolder.resolve("flatc.log");
        if (isArchive(executableOrArchive)) {
            requireExists(executableOrArchive);
        }
        List<String> candidates = new ArrayList<>();
        if (executableOrArchive.endsWith(".tar.gz")) {
            candidates.add(install(fromTar(Path.of(executableOrArchive)), workFolder.resolve("flatc")));
        } else if (executableOrArchive.endsWith(".zip")) {
            candidates.add(install(fromZip(Path.of(executableOrArchive)), workFolder.resolve("flatc.exe")));
        }
        // An archive is for one kind of machine. A flatc that the studio has named is never replaced.
        candidates.add(isArchive(executableOrArchive) ? "flatc" : executableOrArchive);
        for (String candidate : candidates) {
            Optional<String> answer = versionOf(candidate);
            if (answer.isPresent()) {
                executable = candidate;
                version = answer.get();
                return;
            }
        }
        Path file = requireExists(executableOrArchive);
        if (!isArchive(executableOrArchive) && !Files.isExecutable(file)) {
            throw new IOException("The flatc " + file + " is not executable: run chmod +x on it");
        }
        throw new IOException((isArchive(executableOrArchive) ? "The flatc in " : "The flatc ") + executableOrArchive
                + " does not run on " + System.getProperty("os.name") + " " + System.getProperty("os.arch")
                + (isArchive(executableOrArchive) ? ", and there is none on the PATH that does. " : ". ")
                + HOW_TO_GET_ONE);
    }

    /** The files whose change calls for new output. */
    static List<Path> filesBehind(String executableOrArchive) {
        boolean mayFallBack = isArchive(executableOrArchive)
                && !System.getProperty("os.arch", "").matches("amd64|x86_64");
        return (mayFallBack ? Stream.of(executableOrArchive, "flatc") : Stream.of(executableOrArchive))
                .flatMap(name -> locate(name).stream())
                .toList();
    }

    String version() {
        return version;
    }

    /** Runs flatc and returns its complaints, or nothing if it succeeded. */
    String run(List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(executable, "--no-warnings"));
        command.addAll(arguments);
        int status = await(start(command));
        if (status == 0) {
            return "";
        }
        String output = output();
        return output.isEmpty() ? "flatc exited with " + status : output;
    }

    private static boolean isArchive(String name) {
        return name.endsWith(".tar.gz") || name.endsWith(".zip");
    }

    private static Path requireExists(String name) throws IOException {
        String fault = new File(name).isDirectory()
                ? " is a folder. "
                : isArchive(name) || new File(name).getParent() != null ? " does not exist. " : " is not on the PATH. ";
        return locate(name).orElseThrow(() -> new IOException("The flatc " + name + fault + HOW_TO_GET_ONE));
    }

    private static Optional<Path> locate(String name) {
        Stream<String> folders = isArchive(name) || new File(name).getParent() != null
                ? Stream.of("")
                : Stream.of(
                        Objects.requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator, -1));
        return folders.map(folder -> folder.isEmpty() ? name : folder + File.separator + name)
                .flatMap(file -> Stream.of(new File(file), new File(file + ".exe")))
                .filter(File::isFile)
                .map(File::toPath)
                .findFirst();
    }

    private Optional<String> versionOf(String candidate) throws IOException {
        Process process;
        try {
            process = start(List.of(candidate, "--version"));
        } catch (IOException cannotStart) {
            return Optional.empty();
        }
        return await(process) == 0 ? Optional.of(output()) : Optional.empty();
    }

    private Process start(List<String> command) throws IOException {
        return new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    private String output() throws IOException {
        return new String(Files.readAllBytes(log), UTF_8).strip().replaceAll("\\s*\\R\\s*", " ");
    }

    private static int await(Process process) throws IOException {
        try {
            if (!process.waitFor(TIME_LIMIT_MINUTES, TimeUnit.MINUTES)) {
                throw new IOException("flatc did not finish in " + TIME_LIMIT_MINUTES + " minutes");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("Interrupted while flatc ran");
        } finally {
            process.destroyForcibly();
        }
        return process.exitValue();
    }

    private static String install(byte[] binary, Path file) throws IOException {
        Files.write(file, binary);
        if (!file.toFile().setExecutable(true)) {
            throw new IOException("Cannot make " + file + " executable");
        }
        return file.toAbsolutePath().toString();
    }

    // A plugin's dependencies would be the library's too, so no archive library is at hand.
    private static byte[] fromTar(Path archive) throws IOException {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(archive))) {
            byte[] header = new byte[TAR_BLOCK];
            while (in.readNBytes(header, 0, TAR_BLOCK) == TAR_BLOCK && header[0] != 0) {
                String name = new String(header, 0, 100, US_ASCII).trim();
                int size = Integer.parseInt(new String(header, 124, 12, US_ASCII).trim(), 8);
                byte[] content = in.readNBytes(size);
                if (name.equals("flatc") || name.endsWith("/flatc")) {
                    return content;
                }
                in.skipNBytes(Math.floorMod(-size, TAR_BLOCK));
            }
        }
        throw new IOException(archive + " holds no flatc");
    }

    private static byte[] fromZip(Path archive) throws IOException {
        try (ZipInputStream in = new ZipInputStream(Files.newInputStream(archive))) {
            for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                if (entry.getName().matches("(.*/)?flatc(\\.exe)?")) {
                    return in.readAllBytes();
                }
            }
        }
        throw new IOException(archive + " holds no flatc");
    }
}
