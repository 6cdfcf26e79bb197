package dev.fairtick.codegen;

import static dev.fairtick.codegen.SchemaProject.message;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Verifier;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three tables share a simple name, and only one of them demands a field, which shows whose schema was found. */
class RelocationTest {
    private SchemaProject project;

    @BeforeEach
    void generate(@TempDir Path folder) throws IOException {
        project = new SchemaProject(folder);
        project.write("fbs/game.fbs", """
                namespace game.lax; table Say { opcode: short = 13; }
                namespace game.strict; table Say { opcode: short = 13; text: string (required); }
                namespace game.other; table Say { opcode: short = 14; }
                """);
        project.generate();
    }

    @Test
    void theEndOfThePackageDecidesAndThenTheOpcode() throws Exception {
        relocate("game.lax", "one.lax");
        relocate("game.strict", "two.strict");
        relocate("game.other", "three.strict");
        try (URLClassLoader loader = project.compile()) {
            assertThat(acceptsAnEmptyTable(message(loader, "one.lax.Say"))).isTrue();
            assertThat(acceptsAnEmptyTable(message(loader, "two.strict.Say"))).isFalse();
            assertThat(acceptsAnEmptyTable(message(loader, "three.strict.Say"))).isTrue();
        }
    }

    @Test
    void noTableIsGuessed() throws Exception {
        relocate("game.lax", "flat");
        try (URLClassLoader loader = project.compile()) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> message(loader, "flat.Say"))
                    .withMessageContaining("flat.Say could be any of [game.lax.Say, game.strict.Say]");
        }
    }

    private void relocate(String from, String to) throws IOException {
        String source = from.replace('.', '/') + "/Say";
        String target = to.replace('.', '/') + "/Say";
        String code = Files.readString(project.output("java/" + source + ".java"));
        project.write("out/java/" + target + ".java", code.replace(from, to));
        Path schema = project.output("resources/" + target + ".bfbs");
        Files.createDirectories(schema.getParent());
        Path original = project.output("resources/" + source + ".bfbs");
        Files.copy(original, schema);
        Files.copy(
                original.resolveSibling(Files.readString(original)),
                schema.resolveSibling(Files.readString(original)),
                StandardCopyOption.REPLACE_EXISTING);
    }

    private static boolean acceptsAnEmptyTable(MessageType<?> type) {
        FlatBufferBuilder builder = new FlatBufferBuilder();
        builder.startTable(0);
        builder.finish(builder.endTable());
        byte[] bytes = builder.sizedByteArray();
        return type.verify(new Verifier(), bytes, 0, bytes.length);
    }
}
