package dev.fairtick.internal.dev;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.codegen.Folders;
import dev.fairtick.internal.codegen.GenerateMojo;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.project.MavenProject;
import org.jspecify.annotations.Nullable;

/** The goal {@code fairtick:dev}. Maven first runs the project up to its resources, which gives it the schemas' settings. */
@SuppressWarnings("NullAway.Init")
public final class DevMojo extends AbstractMojo {
    /** Files are polled, since a WatchService takes seconds on macOS and hears nothing through a container's mount. */
    private static final long POLL_MS = 150;

    private MavenProject project;
    private @Nullable String mainClass;
    private String[] arguments = {};
    private String[] jvmArguments = {};
    private File page;

    @Override
    public void execute() throws MojoFailureException {
        if (mainClass == null) {
            throw new MojoFailureException(
                    "Name the class that starts your server: -Dfairtick.mainClass=com.example.Main");
        }
        // Not in the build's folder, where "mvn clean" would take the journal from under the server.
        Path home = project.getBasedir().toPath().resolve(".fairtick-dev");
        Path work = home.resolve("work");
        try {
            Folders.write(home.resolve(".gitignore"), "*\n".getBytes(UTF_8));
            Sources sources = sources();
            List<String> command =
                    Stream.concat(Stream.of(mainClass), Stream.of(arguments)).toList();
            ServerProcess server =
                    new ServerProcess(project.getBasedir(), work, sources.libraries(), List.of(jvmArguments), command);
            try (FileChannel lock = FileChannel.open(
                            home.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                    server) {
                if (lock.tryLock() == null) {
                    throw new MojoFailureException("fairtick:dev is running in this project already");
                }
                Folders.deleteTree(Files.createDirectories(work));
                OutputStream pages = PageProcess.start(page, sources.libraries());
                try (pages) {
                    watch(sources, server, work);
                }
            }
        } catch (IOException | DependencyResolutionRequiredException e) {
            throw new MojoFailureException(e.getMessage(), e);
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    private void watch(Sources sources, ServerProcess server, Path work) throws IOException, InterruptedException {
        Map<Path, String> built = Map.of();
        for (int number = 1; ; TimeUnit.MILLISECONDS.sleep(POLL_MS)) {
            Map<Path, String> saved = sources.stamps();
            if (!saved.equals(built)) {
                built = saved;
                deploy(
                        sources,
                        server,
                        work.resolve("build-" + number++),
                        () -> !sources.stamps().equals(saved));
            }
        }
    }

    private void deploy(Sources sources, ServerProcess server, Path build, BooleanSupplier isOutdated)
            throws IOException, InterruptedException {
        long beganNs = System.nanoTime();
        try {
            sources.buildInto(build);
            server.replaceWith(build, isOutdated);
        } catch (IOException | UncheckedIOException | IllegalArgumentException e) {
            getLog().error(e instanceof FileSystemException ? e.toString() : e.getMessage());
            getLog().error(server.isRunning() ? "The old code is still running." : "Waiting for a change.");
            Folders.deleteTree(Files.createDirectories(build));
            return;
        }
        try {
            sources.generateForClients();
            getLog().info("The new code is up after " + (System.nanoTime() - beganNs) / 1_000_000
                    + " ms. Save a file to build again, or stop with Ctrl-C.");
        } catch (IOException | IllegalArgumentException e) {
            getLog().error("The server is up, but the clients' messages could not be generated: " + e.getMessage());
        }
    }

    private Sources sources() throws DependencyResolutionRequiredException {
        MavenProject prepared = project.getExecutionProject();
        return new Sources(
                GenerateMojo.generationsIn(getPluginContext()),
                prepared.getCompileSourceRoots().stream().map(Path::of).toList(),
                prepared.getResources().stream()
                        .map(resources -> Path.of(resources.getDirectory()))
                        .toList(),
                Stream.concat(
                                project.getCompileClasspathElements().stream(),
                                project.getRuntimeClasspathElements().stream())
                        .filter(element -> !element.equals(project.getBuild().getOutputDirectory()))
                        .distinct()
                        .collect(Collectors.joining(File.pathSeparator)));
    }
}
