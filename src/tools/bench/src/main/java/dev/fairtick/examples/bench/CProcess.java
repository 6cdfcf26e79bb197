package dev.fairtick.examples.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A running generator or floor. Either ends with its standard input, and so cannot outlive the bench. */
final class CProcess implements AutoCloseable {
    /** One line of name=value pairs. */
    record Report(Map<String, Double> values) {
        double get(String name) {
            return Objects.requireNonNull(values.get(name), name);
        }

        String whole(String name) {
            return Long.toString(Math.round(get(name)));
        }

        String number(String name) {
            return get(name) < 0 ? "no samples" : Bench.number(get(name));
        }
    }

    private final Path program;
    private final Process process;

    CProcess(List<String> prefix, Path program, Object... arguments) throws IOException {
        this.program = program;
        List<String> command = new ArrayList<>(prefix);
        command.add(program.toString());
        for (Object argument : arguments) {
            command.add(argument.toString());
        }
        process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    long pid() {
        return process.pid();
    }

    void openWindow() throws IOException {
        send('[');
    }

    /** Has the generator report on the time since the window opened. It plays on. */
    void closeWindow() throws IOException {
        send(']');
    }

    Report awaitReport() throws IOException {
        String line = process.inputReader().readLine();
        if (line == null) {
            throw new IOException("The process of " + program.getFileName() + ".c has ended");
        }
        Map<String, Double> values = new HashMap<>();
        for (String pair : line.split(" ", -1)) {
            int equals = pair.indexOf('=');
            values.put(pair.substring(0, equals), Double.valueOf(pair.substring(equals + 1)));
        }
        return new Report(values);
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    private void send(char command) throws IOException {
        process.getOutputStream().write(command);
        process.getOutputStream().flush();
    }
}
