package dev.fairtick;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The rooms of docs/architecture.md, checked on the compiled classes. */
class ArchitectureTest {
    /** A package may use only those of earlier layers, which also rules out every cycle. */
    private static final List<Set<String>> LAYERS = List.of(
            Set.of(".protocol", ".internal.control", ".internal.format", ".internal.util"),
            Set.of(".internal.wire", ".internal.tls", ".internal.codegen", ".internal.platform"),
            Set.of(".internal.spi"),
            Set.of(".game", ".auth"),
            Set.of(".internal.metrics", ".internal.refusal"),
            Set.of(".internal.referee", ".internal.session", ".internal.transport", ".internal.store"),
            Set.of(".internal.journal", ".client"),
            Set.of(".internal.match", ".internal.connection", ".replay"),
            Set.of(".internal.recovery"),
            Set.of(".internal.login"),
            Set.of(".internal.loop", ".internal.admin"),
            Set.of(".internal.host"),
            Set.of(".testing", ".codegen", ""));

    @Test
    void importsPointDownOnly() {
        Matcher edges = Pattern.compile("dev\\.fairtick(\\S*) +-> +dev\\.fairtick(\\S*) ")
                .matcher(Compiled.tool("jdeps", "-verbose:package", "target/classes"));
        assertThat(edges.results())
                .hasSizeGreaterThan(50)
                .allSatisfy(edge ->
                        assertThat(layerOf(edge.group(2))).as(edge.group()).isLessThan(layerOf(edge.group(1))));
    }

    @Test
    void matchesHaveNoInputOutputThreadOrClock() throws IOException {
        List<Path> engine = Compiled.files().stream()
                .filter(file ->
                        file.toString().matches(".*fairtick.(game|internal.(match|spi|referee|session)).[^/\\\\]*"))
                .toList();
        assertThat(engine)
                .hasSizeGreaterThan(40)
                .allSatisfy(file -> assertThat(new String(Files.readAllBytes(file), UTF_8))
                        .as(file.toString())
                        .doesNotContain(
                                "nanoTime",
                                "currentTimeMillis",
                                "java/time/Clock",
                                "java/nio/channels",
                                "java/net/",
                                "nio/file/Files",
                                "Executor",
                                "SecureRandom"));
    }

    @Test
    void theSimulatedPackagesReachTheMachineOnlyThroughTheSeams() throws IOException {
        assertThat(Compiled.files())
                .filteredOn(file -> file.toString()
                        .matches(".*fairtick.internal.(transport|connection|recovery|login|loop).[^/\\\\]*"))
                .hasSizeGreaterThan(40)
                .allSatisfy(file -> assertThat(new String(Files.readAllBytes(file), UTF_8))
                        .as(file.toString())
                        .doesNotContain("nanoTime", "currentTimeMillis", "java/nio/channels", "LockSupport", "Random"));
    }

    @Test
    void thereIsNoStaticState() throws IOException {
        assertThat(Compiled.classes()
                        .filter(type -> !type.getName().endsWith("Mojo"))
                        .flatMap(type -> Arrays.stream(type.getDeclaredFields())))
                .filteredOn(field -> Modifier.isStatic(field.getModifiers()) && !field.isSynthetic())
                .isNotEmpty()
                .allMatch(field -> Modifier.isFinal(field.getModifiers()));
    }

    private static int layerOf(String name) {
        return IntStream.range(0, LAYERS.size())
                .filter(layer -> LAYERS.get(layer).contains(name))
                .findAny()
                .orElseThrow(() -> new AssertionError("dev.fairtick" + name + " is in no layer"));
    }
}
