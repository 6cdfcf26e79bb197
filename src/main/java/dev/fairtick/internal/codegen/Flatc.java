package dev.fairtick.internal.codegen;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** A flatc executable, unpacked first where it comes in an archive. */
final class Flatc {
    private static final int TAR_BLOCK = 512;
    private static final int TIME_LIMIT_MINUTES = 5;

    private final String executable;
    private final Path log;

    Flatc(String executableOrArchive, Path workFolder) throws IOException {
        log = workFolder.resolve("flatc.log");
        if (executableOrArchive.endsWith(".tar.gz")) {
            executable = install(fromTar(Path.of(executableOrArchive)), workFolder.resolve("flatc"));
        } else if (executableOrArchive.endsWith(".zip")) {
            executable = install(fromZip(Path.of(executableOrArchive)), workFolder.resolve("flatc.exe"));
        } else {
            executable = executableOrArchive;
        }
    }

    /** Runs flatc and returns its complaints, or nothing if it succeeded. */
    String run(List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(executable, "--no-warnings"));
        command.addAll(arguments);
        Process process;
        try {
            process = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
        } catch (IOException e) {
            throw new IOException(
                    "flatc does not run here. Install one and name it with -Dfairtick.flatc=PATH"
                            + " (Maven) or --flatc=PATH. " + e.getMessage(),
                    e);
        }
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
        if (process.exitValue() == 0) {
            return "";
        }
        String output = new String(Files.readAllBytes(log), UTF_8).strip().replaceAll("\\s*\\R\\s*", " ");
        return output.isEmpty() ? "flatc exited with " + process.exitValue() : output;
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
