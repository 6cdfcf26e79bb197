package dev.fairtick.internal.server;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The main class of a server that {@code fairtick:dev} runs. Nothing else turns development mode on, so no setting, property
 * or variable can bring it into production.
 */
public final class Development {
    /** The file that says that a build's server has started. */
    public static final String STARTED = "started";

    private static final long STOP_SECONDS = 2;
    private static final AtomicReference<@Nullable Development> CURRENT = new AtomicReference<>();

    private final Path work;
    private final Path build;
    private final List<Server> servers = new CopyOnWriteArrayList<>();

    private Development(Path work, Path build) {
        this.work = work;
        this.build = build;
    }

    /** Takes a folder for what outlasts a build, the build's folder, and the studio's main class with its arguments. */
    public static void main(String[] arguments) throws Throwable {
        Development mode = new Development(Path.of(arguments[0]), Path.of(arguments[1]));
        CURRENT.set(mode);
        Thread stopper = new Thread(mode::stopAtEndOfInput, "fairtick-dev");
        stopper.setDaemon(true);
        stopper.start();
        // Unlike reflection, a handle leaves what the studio's code throws unwrapped.
        MethodHandles.publicLookup()
                .findStatic(Class.forName(arguments[2]), "main", MethodType.methodType(void.class, String[].class))
                .invokeExact(Arrays.copyOfRange(arguments, 3, arguments.length));
    }

    /** The configuration as it is, unless this is development mode. */
    public static ServerConfig apply(ServerConfig config) {
        Development mode = CURRENT.get();
        return mode == null ? config : config.forDevelopment(mode.work.resolve("journal-" + mode.servers.size()));
    }

    /** Where a self-signed key is kept, so that clients' pins outlast a build. Null unless this is development mode. */
    public static @Nullable Path keyFile() {
        Development mode = CURRENT.get();
        return mode == null ? null : mode.work.resolve("self-signed.key");
    }

    public static void onStarted(Server server) throws IOException {
        Development mode = CURRENT.get();
        if (mode != null) {
            mode.servers.add(server);
            Files.writeString(mode.build.resolve(STARTED), "");
        }
    }

    /** Input also ends when Maven is killed, and on systems that have no signals. */
    private void stopAtEndOfInput() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException ended) {
            // That is an end too.
        }
        new Thread(() -> {
                    servers.forEach(Server::close);
                    Runtime.getRuntime().exit(0);
                })
                .start();
        // A hook that hangs keeps its server from closing.
        CompletableFuture.delayedExecutor(STOP_SECONDS, TimeUnit.SECONDS)
                .execute(() -> Runtime.getRuntime().halt(1));
    }
}
