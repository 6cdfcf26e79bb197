package dev.fairtick;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.flatbuffers.reflection.Field;
import com.google.flatbuffers.reflection.Schema;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.internal.control.Connect;
import dev.fairtick.internal.control.RejectCode;
import dev.fairtick.internal.format.JournalJoin;
import dev.fairtick.internal.format.RecordingHeader;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.protocol.OutcomeCode;
import dev.fairtick.protocol.QuitCode;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Holds the library to a reviewed list of its API, so that every change to that shows in a diff. A signature may leave
 * the list, with an upgrade step in the changelog. A schema field, a stored code, a setting's default or a metric name
 * never may, since
 * released clients, stored matches and dashboards outlive an upgrade. Rewrite the list with
 * {@code mvn test -Dtest=CompatibilityTest -Dbaseline.update}.
 */
class CompatibilityTest {
    private static final Path BASELINE = Path.of("src/test/resources/baseline.txt");
    private static final List<String> PERMANENT =
            List.of("schema ", "recorded event ", "journal record ", "metric ", "setting ");

    @Test
    void theBaselineListsTheApiAndNothingPermanentLeavesIt() throws IOException {
        Set<String> current = new TreeSet<>(signatures());
        current.addAll(schemaFields());
        Arrays.stream(Event.values())
                .forEach(event -> current.add("recorded event " + event + " = " + event.ordinal()));
        Arrays.stream(RecordKind.values())
                .forEach(kind -> current.add("journal record " + kind + " = " + kind.ordinal()));
        Arrays.stream(Setting.values())
                .forEach(setting -> current.add("setting " + setting + " = " + setting.standard));
        new Metrics(new Stats()).getSamples().forEach(sample -> current.add("metric " + sample.getKey()));
        assertThat(Files.readAllLines(BASELINE))
                .filteredOn(line -> PERMANENT.stream().anyMatch(line::startsWith) && !current.contains(line))
                .as("what may never leave the baseline")
                .isEmpty();
        if (System.getProperty("baseline.update") != null) {
            Files.write(BASELINE, current);
        }
        List<String> baseline = Files.readAllLines(BASELINE);
        assertThat(baseline)
                .filteredOn(line -> !current.contains(line))
                .as("what has left the API: give it an upgrade step in CHANGELOG.md, and run with -Dbaseline.update")
                .isEmpty();
        assertThat(current)
                .filteredOn(line -> !baseline.contains(line))
                .as("what is new in the API: run with -Dbaseline.update, and review the diff")
                .isEmpty();
    }

    @Test
    void noInternalTypeShowsInAPublicSignature() throws IOException {
        assertThat(signatures()).hasSizeGreaterThan(300).noneMatch(line -> line.contains(".internal."));
    }

    @Test
    void theDocsNameEveryMetricLimitAndReason() throws IOException {
        assertThat(Files.readString(Path.of("docs/reference/operations.md")))
                .contains(new Metrics(new Stats())
                        .getSamples().stream()
                                .map(sample ->
                                        "`" + sample.getName().replaceAll("^fairtick_|_(bucket|sum|count)$", "") + "`")
                                .toList());
        assertThat(Files.readString(Path.of("docs/reference/configuration.md")))
                .contains(Stream.of(Limits.Builder.class, SyncConfig.Builder.class, GameType.Builder.class)
                        .flatMap(builder -> Arrays.stream(builder.getDeclaredMethods())
                                .filter(method ->
                                        method.getReturnType() == builder && Modifier.isPublic(method.getModifiers())))
                        .map(method -> "`" + method.getName())
                        .toList());
        assertThat(Files.readString(Path.of("docs/reference/protocol.md")))
                .contains(RejectCode.names)
                .contains(OutcomeCode.names)
                .contains(QuitCode.names);
    }

    private static List<String> signatures() throws IOException {
        List<String> lines = new ArrayList<>();
        for (Class<?> type : Compiled.classes().filter(CompatibilityTest::isApi).toList()) {
            String name = type.getName().replace("dev.fairtick.", "");
            Compiled.tool("javap", "-protected", "-constants", "-cp", "target/classes", type.getName())
                    .lines()
                    .filter(line -> line.contains("public ") || line.contains("protected "))
                    .forEach(line -> lines.add(name + ": " + line.strip().replaceAll("java\\.lang\\.| \\{$|;$", "")));
            // One more abstract method would break those who implement the type, unless only the library does.
            if (type.isAnnotationPresent(FunctionalInterface.class) || type == Game.class) {
                lines.add(name + ": abstract methods "
                        + Arrays.stream(type.getDeclaredMethods())
                                .filter(method -> Modifier.isAbstract(method.getModifiers()))
                                .count());
            }
        }
        return lines;
    }

    private static boolean isApi(Class<?> type) {
        return Modifier.isPublic(type.getModifiers()) && !type.getName().contains(".internal.");
    }

    private static List<String> schemaFields() throws IOException {
        List<String> lines = new ArrayList<>();
        for (Class<?> root : List.of(Connect.class, RecordingHeader.class, JournalJoin.class)) {
            try (InputStream name = root.getResourceAsStream(root.getSimpleName() + ".bfbs");
                    InputStream in = root.getResourceAsStream(new String(name.readAllBytes(), UTF_8))) {
                Schema schema = Schema.getRootAsSchema(ByteBuffer.wrap(in.readAllBytes()));
                IntStream.range(0, schema.objectsLength())
                        .mapToObj(schema::objects)
                        .forEach(table -> IntStream.range(0, table.fieldsLength())
                                .forEach(i -> lines.add("schema " + table.name().replaceFirst(".*\\.", "")
                                        + describe(table.fields(i)))));
                IntStream.range(0, schema.enumsLength())
                        .mapToObj(schema::enums)
                        .forEach(codes -> IntStream.range(0, codes.valuesLength())
                                .mapToObj(codes::values)
                                .forEach(code ->
                                        lines.add("schema " + codes.name().replaceFirst(".*\\.", "") + " code "
                                                + code.value() + " " + code.name())));
            }
        }
        return lines;
    }

    private static String describe(Field field) {
        return " field " + field.id() + " " + field.name() + ": type "
                + field.type().baseType() + "/" + field.type().element() + " = " + field.defaultInteger()
                + (field.required() ? " required" : "");
    }
}
