package dev.fairtick.codegen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.wire.MessageType;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SchemaCompilerTest {
    private static final String AS_SKILLZ_WRITES_THEM =
            "table PlayerInput {\n  opcode:short = 13;\n  newScore:int;\n}\n";

    @TempDir
    Path folder;

    @Test
    void aSchemaWithNoNamespaceOrRootTypeBecomesAVerifiedMessage() throws Exception {
        schema("PlayerInput.fbs", "\uFEFF" + AS_SKILLZ_WRITES_THEM.replace("\n", "\r\n"));
        schema(
                "sub/uses.fbs",
                "include \"PlayerInput.fbs\";\nnamespace a.b;\ntable Batch { opcode: short = 14; inputs: [PlayerInput]; }");
        compile();
        try (URLClassLoader loader = new SchemaProject(folder).compile()) {
            Class<? extends Table> input =
                    loader.loadClass("messages.PlayerInput").asSubclass(Table.class);
            assertThat(input.getField("OPCODE").get(null)).isEqualTo((short) 13);
            assertThat(MessageType.of(input).hasSchema()).isTrue();
            assertThat(MessageType.of(loader.loadClass("a.b.Batch").asSubclass(Table.class))
                            .hasSchema())
                    .isTrue();
        }
    }

    @Test
    void generationIsSkippedUntilSomethingChangesAndRemovesOnlyItsOwnFiles() throws IOException {
        schema("game.fbs", AS_SKILLZ_WRITES_THEM);
        compile();
        Files.setLastModifiedTime(generated(), FileTime.fromMillis(0));
        Path own = Files.writeString(generated().resolveSibling("Own.java"), "");
        compile();
        assertThat(Files.getLastModifiedTime(generated()).toMillis()).isZero();
        Files.delete(generated());
        compile();
        assertThat(generated()).exists();
        schema("game.fbs", AS_SKILLZ_WRITES_THEM.replace("PlayerInput", "Move"));
        compile();
        assertThat(generated()).doesNotExist();
        assertThat(own).exists();
    }

    @Test
    void anErrorNamesTheStudiosFileAndLine() throws IOException {
        Path bad = schema("bad.fbs", "table A {\n  x: int;\n  y int;\n}\n");
        assertThatIOException().isThrownBy(this::compile).withMessageContaining(bad + ":3");
    }

    @Test
    void aStudiosOwnFlatcIsUsed() throws IOException {
        schema("game.fbs", AS_SKILLZ_WRITES_THEM);
        assertThatIOException()
                .isThrownBy(() -> compile("--flatc=" + folder.resolve("my-flatc")))
                .withMessageContaining("my-flatc");
    }

    @Test
    void otherLanguagesAreGeneratedOnRequest() throws IOException {
        schema("game.fbs", AS_SKILLZ_WRITES_THEM);
        compile("--languages=csharp,cpp,typescript");
        assertThat(List.of("csharp/PlayerInput.cs", "cpp/game_generated.h", "typescript/player-input.ts"))
                .allMatch(file -> Files.exists(folder.resolve("out/" + file)));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> compile("--languages=cobol"))
                .withMessageContaining("choose from");
    }

    @Test
    void aLanguageCanHaveAFolderOfItsOwnAndItsIndexHasTheMessages() throws IOException {
        schema("game.fbs", AS_SKILLZ_WRITES_THEM);
        compile("--languages=java,typescript", "--out-typescript=" + folder.resolve("page"));
        assertThat(folder.resolve("page/index.ts"))
                .content()
                .contains("export { PlayerInput } from './player-input.js';");
        assertThat(folder.resolve("out/typescript")).doesNotExist();

        compile("--languages=java");
        assertThat(folder.resolve("page")).isEmptyDirectory();
    }

    /** Version 1.12 of the runtime has no other. */
    @Test
    void csharpAddsOnlyArraysAndPlainNumbers() throws IOException {
        schema("game.fbs", "table Raise { opcode: short = 21; by: int = null; on: [int]; }");
        compile("--languages=csharp");
        assertThat(folder.resolve("out/csharp/Raise.cs"))
                .content()
                .contains("if (by.HasValue) { builder.AddInt(by.Value); builder.Slot(1); }")
                .doesNotContain("builder.Add<")
                .doesNotContainPattern("ArraySegment<int> data.*builder.Add\\(data\\)");
    }

    @Test
    void theLibrarysCommittedCodeIsFresh() throws IOException {
        compile("--schemas=schemas");
        assertThat(contents(Path.of("src/generated")))
                .as("run: mvn process-classes exec:java@schemas")
                .isEqualTo(contents(folder.resolve("out")));
    }

    private static Map<Path, Integer> contents(Path root) throws IOException {
        Map<Path, Integer> hashes = new TreeMap<>();
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : files.filter(path -> path.toString().matches(".*\\.(java|bfbs)"))
                    .toList()) {
                hashes.put(root.relativize(file), Arrays.hashCode(Files.readAllBytes(file)));
            }
        }
        return hashes;
    }

    private Path generated() {
        return folder.resolve("out/java/messages/PlayerInput.java");
    }

    private Path schema(String name, String text) throws IOException {
        return new SchemaProject(folder).write("fbs/" + name, text);
    }

    private void compile(String... more) throws IOException {
        new SchemaProject(folder).generate(more);
    }
}
