package dev.fairtick.examples.bench;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/** The load generator and the floor, built from the sources on the class path. */
record CPrograms(Path load, Path floor) {
    private static final List<String> SOURCES = List.of("load.c", "floor.c", "clock.h", "histogram.h", "messages.h");

    static CPrograms compileInto(Path folder) throws IOException, InterruptedException {
        if (!System.getProperty("os.name").equals("Linux")) {
            throw new IOException("--floor needs Linux, for epoll");
        }
        for (String name : SOURCES) {
            try (InputStream source = CPrograms.class.getResourceAsStream(name)) {
                Files.copy(Objects.requireNonNull(source, name), folder.resolve(name));
            }
        }
        return new CPrograms(compile(folder.resolve("load")), compile(folder.resolve("floor")));
    }

    private static Path compile(Path program) throws IOException, InterruptedException {
        Outcome built;
        try {
            built = Outcome.of("cc", "-O2", "-o", program.toString(), program + ".c", "-lssl", "-lcrypto");
        } catch (IOException e) {
            throw new IOException(
                    "--floor needs a C compiler as cc on the PATH. On Debian: apt install gcc libssl-dev", e);
        }
        if (built.succeeded()) {
            return program;
        }
        throw new IOException(
                built.output().contains("openssl/ssl.h")
                        ? "--floor needs OpenSSL's headers. On Debian: apt install libssl-dev"
                        : "cc could not build " + program.getFileName() + ".c:\n" + built.output());
    }
}
