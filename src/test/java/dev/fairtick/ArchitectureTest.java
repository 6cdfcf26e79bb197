package dev.fairtick;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.TableShape;
import java.io.IOException;
import java.lang.invoke.MethodType;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Modifier;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;

/** The rooms of docs/architecture.md, checked on the compiled classes. */
class ArchitectureTest {
    /** A package may use only those of earlier layers, which also rules out every cycle. */
    private static final List<Set<String>> LAYERS = List.of(
            Set.of(".protocol", ".internal.control", ".internal.format", ".internal.util"),
            Set.of(".internal.wire", ".internal.tls", ".internal.codegen", ".internal.platform"),
            Set.of(".internal.spi"),
            Set.of(".game", ".auth"),
            Set.of(".internal.metrics", ".internal.refusal", ".lobby"),
            Set.of(
                    ".internal.referee",
                    ".internal.session",
                    ".internal.transport",
                    ".internal.store",
                    ".internal.pairing",
                    ".internal.proxy"),
            Set.of(".internal.journal", ".client"),
            Set.of(
                    ".internal.roster",
                    ".internal.replay",
                    ".internal.purity",
                    ".internal.connection",
                    ".internal.delivery"),
            Set.of(".internal.tick", ".replay"),
            Set.of(".internal.order", ".internal.viewing"),
            Set.of(".internal.match"),
            Set.of(".internal.registry"),
            Set.of(".internal.recovery"),
            Set.of(".internal.creation"),
            Set.of(".internal.lobby"),
            Set.of(".internal.login"),
            Set.of(".internal.loop", ".internal.admin"),
            Set.of(".internal.server"),
            Set.of(".testing", ".codegen", ".internal.dev", ""));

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
    void noCycleAmongInternalClassesHasMoreThanSix() {
        Map<String, Set<String>> uses = new HashMap<>();
        Pattern.compile("dev\\.fairtick\\.(internal\\.[\\w.]+)\\S* +-> +dev\\.fairtick\\.(internal\\.[\\w.]+)")
                .matcher(Compiled.tool("jdeps", "-verbose:class", "-filter:none", "target/classes"))
                .results()
                .forEach(edge -> uses.computeIfAbsent(edge.group(1), key -> new HashSet<>())
                        .add(edge.group(2)));
        Map<String, Set<String>> reaches = new HashMap<>();
        uses.keySet().forEach(type -> follow(uses, type, reaches.computeIfAbsent(type, key -> new TreeSet<>())));
        assertThat(reaches)
                .hasSizeGreaterThan(200)
                .allSatisfy((type, reached) -> assertThat(reached)
                        .filteredOn(
                                other -> reaches.getOrDefault(other, Set.of()).contains(type))
                        .hasSizeLessThanOrEqualTo(6));
    }

    @Test
    void onlyThoseWhoShowAGaugeReadIt() throws IOException {
        List<Path> readers = new ArrayList<>();
        for (Path file : Compiled.files()) {
            if (new String(Files.readAllBytes(file), UTF_8).contains("(Ldev/fairtick/internal/metrics/Gauge;)J")) {
                readers.add(file);
            }
        }
        assertThat(readers)
                .isNotEmpty()
                .allMatch(file -> file.toString().matches(".*fairtick.(Metrics|internal.(metrics|admin).).*"));
    }

    @Test
    void matchesHaveNoInputOutputThreadOrClock() throws IOException {
        List<Path> engine = Compiled.files().stream()
                .filter(
                        file -> file.toString()
                                .matches(
                                        ".*fairtick.(game|internal.(registry|pairing|match|order|tick|roster|spi|referee|session)).[^/\\\\]*"))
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
                .filteredOn(
                        file -> file.toString()
                                .matches(
                                        ".*fairtick.internal.(transport|proxy|connection|recovery|creation|lobby|login|loop).[^/\\\\]*"))
                .hasSizeGreaterThan(40)
                .allSatisfy(file -> assertThat(new String(Files.readAllBytes(file), UTF_8))
                        .as(file.toString())
                        .doesNotContain(
                                "nanoTime",
                                "currentTimeMillis",
                                "java/nio/channels",
                                "LockSupport",
                                "java/util/Random",
                                "SecureRandom",
                                "ThreadLocalRandom"));
    }

    @Test
    void thereIsNoStaticState() throws IOException {
        assertThat(Compiled.classes()
                        .filter(type -> !type.getName().endsWith("Mojo"))
                        .flatMap(type -> Arrays.stream(type.getDeclaredFields())))
                .filteredOn(field -> Modifier.isStatic(field.getModifiers()) && !field.isSynthetic())
                .isNotEmpty()
                .allMatch(field -> Modifier.isFinal(field.getModifiers()))
                .filteredOn(field -> !isConstant(valueOf(field, null)))
                .map(field -> field.getDeclaringClass().getSimpleName() + "." + field.getName())
                .containsExactlyInAnyOrder(
                        // Caches and names, whose content no match can tell.
                        "MessageType.KNOWN",
                        "Listing.KNOWN",
                        "Fingerprints.FIELDS",
                        "RunningGame.HAS_TICK_HOOK",
                        "WarmUp.MATCHES_WARM",
                        "WarmUp.TLS_WARM",
                        "ReplayThread.STARTED",
                        // The test kit's, for its own thread.
                        "Scrutiny.CURRENT",
                        "Scrutiny.UNDER_WAY",
                        // These belong to the whole process: how it was started, and a file's lock.
                        "Development.CURRENT",
                        "DiskFolder.LOCKED_HERE");
    }

    /** Arrays pass as tables. Any other object must be of a kind that cannot change, or hold only such. */
    private static boolean isConstant(Object value) {
        if (value == null || value instanceof Enum || value.getClass().isArray()) {
            return true;
        } else if (Stream.of(
                                String.class,
                                Logger.class,
                                Pattern.class,
                                Duration.class,
                                MethodType.class,
                                VarHandle.class,
                                Class.class,
                                MessageType.class,
                                TableShape.class,
                                Character.class,
                                Boolean.class,
                                BigInteger.class)
                        .anyMatch(type -> type.isInstance(value))
                || (value instanceof Number && value.getClass().getPackageName().equals("java.lang"))
                || value.getClass().getName().startsWith("java.util.ImmutableCollections")) {
            return true;
        }
        return value.getClass().getName().startsWith("dev.fairtick.")
                && Set.of(Object.class, Record.class).contains(value.getClass().getSuperclass())
                && Arrays.stream(value.getClass().getDeclaredFields())
                        .filter(field -> !Modifier.isStatic(field.getModifiers()))
                        .allMatch(field -> Modifier.isFinal(field.getModifiers()) && isConstant(valueOf(field, value)));
    }

    private static Object valueOf(java.lang.reflect.Field field, Object owner) {
        try {
            field.setAccessible(true);
            return field.get(owner);
        } catch (IllegalAccessException e) {
            throw new AssertionError(e);
        }
    }

    private static void follow(Map<String, Set<String>> uses, String type, Set<String> reached) {
        if (reached.add(type)) {
            uses.getOrDefault(type, Set.of()).forEach(next -> follow(uses, next, reached));
        }
    }

    private static int layerOf(String name) {
        return IntStream.range(0, LAYERS.size())
                .filter(layer -> LAYERS.get(layer).contains(name))
                .findAny()
                .orElseThrow(() -> new AssertionError("dev.fairtick" + name + " is in no layer"));
    }
}
