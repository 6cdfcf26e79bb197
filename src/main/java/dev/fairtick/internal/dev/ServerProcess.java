package dev.fairtick.internal.dev;

import dev.fairtick.internal.codegen.Folders;
import dev.fairtick.internal.server.Development;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The JVM in which a studio's server runs, through all its builds. */
final class ServerProcess implements AutoCloseable {
    private static final long STOP_SECONDS = 5;

    private final File directory;
    private final Path work;
    private final String libraries;
    private final List<String> options;
    private final List<String> main;
    private @Nullable Process process;

    /** The last that started. */
    private @Nullable Path working;

    ServerProcess(File directory, Path work, String libraries, List<String> options, List<String> main) {
        this.directory = directory;
        this.work = work;
        this.libraries = libraries;
        this.options = options;
        this.main = main;
    }

    /** Starts a JVM that shares Maven's output, and whose input ends with Maven. */
    static Process java(File directory, String classPath, List<String> arguments) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString())
                .directory(directory)
                .inheritIO()
                .redirectInput(ProcessBuilder.Redirect.PIPE);
        builder.command().addAll(arguments);
        // A command line on Windows is too short for many class paths.
        builder.environment().put("CLASSPATH", classPath);
        return builder.start();
    }

    boolean isRunning() {
        return process != null && process.isAlive();
    }

    /** If this build does not start before it is outdated, it brings back the one before, and throws. */
    void replaceWith(Path build, BooleanSupplier isOutdated) throws IOException, InterruptedException {
        Path before = working;
        if (start(build, isOutdated)) {
            working = build;
            if (before != null) {
                Folders.deleteTree(before);
            }
            return;
        }
        if (before != null) {
            start(before, () -> false);
        }
        throw new IOException("The new code has not got its server going: see above.");
    }

    @Override
    public void close() throws IOException {
        if (process != null) {
            process.getOutputStream().close();
            // It cannot stop itself while a debugger holds it.
            process.onExit()
                    .completeOnTimeout(process, STOP_SECONDS, TimeUnit.SECONDS)
                    .join()
                    .destroyForcibly()
                    .onExit()
                    .join();
        }
    }

    private boolean start(Path build, BooleanSupplier isOutdated) throws IOException, InterruptedException {
        close();
        Path started = build.resolve(Development.STARTED);
        Files.deleteIfExists(started);
        List<String> command = new ArrayList<>(options);
        command.addAll(List.of(Development.class.getName(), work.toString(), build.toString()));
        command.addAll(main);
        Process next = java(directory, build + File.pathSeparator + libraries, command);
        process = next;
        while (!Files.exists(started)) {
            if (next.waitFor(40, TimeUnit.MILLISECONDS) || isOutdated.getAsBoolean()) {
                return false;
            }
        }
        return true;
    }
}
