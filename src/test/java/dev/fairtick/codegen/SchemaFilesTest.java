package dev.fairtick.codegen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where schemas are found, and what happens when their output meets. */
class SchemaFilesTest {
    private static final String MOVE = "table Move { opcode: short = 13; to: Spot; }";
    private static final String SPOT = "struct Spot { x: int; }";

    private SchemaProject project;

    @BeforeEach
    void create(@TempDir Path folder) {
        project = new SchemaProject(folder);
    }

    @Test
    void anIncludeFromOutsideIsGeneratedAndWatched() throws IOException {
        project.write("fbs/game.fbs", "// include \"gone.fbs\";\ninclude \"../common/all.fbs\";\n" + MOVE);
        project.write("common/all.fbs", "include \"deep/spot.fbs\";");
        project.write("common/deep/spot.fbs", "include \"../all.fbs\";" + SPOT);
        project.generate();
        project.compile().close();
        project.write("common/deep/spot.fbs", SPOT.replace("x:", "height:"));
        project.generate();
        assertThat(project.output("java/messages/Spot.java")).content().contains("height()");
        Path broken = project.write("common/deep/spot.fbs", "\nstruct Spot { x int; }");
        assertThatIOException().isThrownBy(project::generate).withMessageContaining(broken.toRealPath() + ":2");
    }

    @Test
    void includePathsAreSearchedAfterTheSchemasOwnFolders() throws IOException {
        Path game = project.write("fbs/sub/game.fbs", "\ninclude \"spot.fbs\";\n" + MOVE);
        String include = "--include=" + project.write("common/spot.fbs", SPOT).getParent();
        assertThatIOException().isThrownBy(project::generate).withMessageContainingAll(game + ":2", "includePaths");
        project.generate(include, "--include=" + project.folder());
        assertThat(project.output("java/messages/Spot.java")).content().contains("x()");
        project.write("fbs/spot.fbs", SPOT.replace("x:", "nearer:"));
        project.generate(include);
        assertThat(project.output("java/messages/Spot.java")).content().contains("nearer()");
    }

    @Test
    void theMessagesOfAFileShipItsSchemaOnce() throws IOException {
        project.write("fbs/game.fbs", SPOT + MOVE + "table Jump { opcode: short = 99; }");
        project.generate();

        try (Stream<Path> files = Files.list(project.output("resources/messages"))) {
            assertThat(files.filter(file -> file.toFile().length() > 100)).hasSize(1);
        }
    }

    @Test
    void symbolicLinksAreFollowedEvenInACircle() throws IOException {
        Path real = project.write("far/real/game.fbs", "include \"../spot.fbs\";" + MOVE)
                .getParent();
        project.write("far/spot.fbs", SPOT);
        Files.createSymbolicLink(project.folder().resolve("fbs"), real);
        Files.createSymbolicLink(real.resolve("again"), real);
        project.generate();
        assertThat(project.output("resources/messages/Move.bfbs")).exists();
    }

    @Test
    void aSchemaThatIsNotInUtf8IsRefusedAsThat() throws IOException {
        Path schema = project.write("fbs/game.fbs", "");
        for (byte[] saved : List.of(
                ("/// Café\n" + MOVE).getBytes(StandardCharsets.ISO_8859_1),
                MOVE.getBytes(StandardCharsets.UTF_16),
                MOVE.getBytes(StandardCharsets.UTF_16LE))) {
            Files.write(schema, saved);
            assertThatIOException().isThrownBy(project::generate).withMessageContainingAll(schema.toString(), "UTF-8");
        }
    }

    @Test
    void theEndingMayBeInCapitals() throws IOException {
        project.write("fbs/Game.FBS", "include \"Spot.Fbs\";" + MOVE);
        project.write("fbs/Spot.Fbs", SPOT);
        project.generate("--languages=java,cpp");
        project.compile().close();
        assertThat(project.output("cpp/Game_generated.h")).content().contains("Spot_generated.h");
    }

    @Test
    void noSchemaOverwritesTheOutputOfAnother() throws IOException {
        Path one = project.write("fbs/chess/game.fbs", "namespace chess; table Move { opcode: short = 13; }");
        Path two = project.write("fbs/go/game.fbs", "namespace go; table Stone { opcode: short = 13; }");
        project.generate("--languages=java,csharp");
        assertThatIOException()
                .isThrownBy(() -> project.generate("--languages=cpp"))
                .withMessageContaining(one + " and " + two + " would both write game_generated.h");
        project.write("fbs/go/game.fbs", "namespace chess; table Move { opcode: short = 13; x: int; }");
        assertThatIOException().isThrownBy(project::generate).withMessageContaining("both write chess/Move.java");
    }

    @Test
    void flagsReachFlatcAndChangingThemRegenerates() throws IOException {
        project.write("fbs/game.fbs", SPOT + MOVE);
        project.generate();
        project.generate("--flag=--gen-mutable");
        assertThat(project.output("java/messages/Spot.java")).content().contains("mutateX");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> project.generate("--flag=-I", "--flag=common"))
                .withMessageContaining("includePaths");
    }
}
