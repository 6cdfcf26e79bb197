package dev.fairtick.codegen;

import static dev.fairtick.codegen.SchemaProject.message;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.enums.Deal;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.support.Messages;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Valid schemas whose Java, as flatc writes it, does not compile or is no message. */
class GeneratedJavaTest {
    private SchemaProject project;

    @BeforeEach
    void create(@TempDir Path folder) {
        project = new SchemaProject(folder);
    }

    @Test
    void theShortFormsWriteTheirOwnOpcodes() {
        MessageBuilder out = new MessageBuilder();
        MessageBuilder note = Note.of(out, 7, out.createString("hi"));
        Deal.begin(out);
        byte[] deal = Deal.finish(out).sizedByteArray();

        assertThat(Opcodes.read(deal, 0, deal.length)).isEqualTo(31);
        assertThat(note.sizedByteArray()).isEqualTo(Messages.note(7, "hi").sizedByteArray());
    }

    @Test
    void enumsOfEveryWidthHaveTheValuesThatAccessorsReturn() throws Exception {
        project.write("fbs/enums.fbs", """
                enum Keys : uint (bit_flags) { Up, Menu = 31 }
                enum Huge : ulong { None, Last = 18446744073709551615 }
                enum Deep : long { Floor = -5000000000, Above }
                table Held { opcode: short = 13; keys: Keys = Menu; huge: Huge = Last; deep: Deep = Floor; }
                union Wide { %s }
                """.formatted(
                IntStream.rangeClosed(1, 130).mapToObj(i -> "M" + i + ": Held").collect(joining(", "))));
        project.generate();
        try (URLClassLoader loader = project.compile()) {
            Object held = message(loader, "messages.Held").newView();
            assertThat(constant(loader, "Keys", "Menu")).isEqualTo(1L << 31).isEqualTo(read(held, "keys"));
            assertThat(constant(loader, "Huge", "Last")).isEqualTo(-1L).isEqualTo(read(held, "huge"));
            assertThat(constant(loader, "Deep", "Floor"))
                    .isEqualTo(-5_000_000_000L)
                    .isEqualTo(read(held, "deep"));
            assertThat(constant(loader, "Wide", "M130")).isEqualTo((byte) 130);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "namespace casino;"})
    void typesMayBeNamedLikeTheRuntimes(String namespace) throws Exception {
        project.write("fbs/Table.fbs", namespace + Files.readString(Path.of(".ci/fixtures/runtime_names.fbs")));
        String prefix = namespace.isEmpty() ? "" : "casino.";
        project.write(
                "fbs/other.fbs",
                "include \"Table.fbs\"; namespace lobby; table Far { opcode: short = 13; a: %sList; b: [%sVector]; }"
                        .formatted(prefix, prefix));
        project.generate("--flag=--gen-object-api");
        String home = namespace.isEmpty() ? "messages." : prefix;
        try (URLClassLoader loader = project.compile()) {
            assertThat(message(loader, home + "Table").hasSchema()).isTrue();
            Class<?> seat = loader.loadClass(home + "Seat");
            assertThat(seat.getMethod("table").getReturnType().getName()).isEqualTo(home + "Table");
            assertThat(seat.getMethod("at").getReturnType().getName()).isEqualTo(home + "Vector");
            assertThat(seat.getMethod("name").getReturnType()).isEqualTo(String.class);
            assertThat(loader.loadClass(home + "Thing")
                            .getMethod("name", int.class)
                            .invoke(null, 1))
                    .isEqualTo("Table");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Opcode", "OpCode", "opCode", "OPCODE"})
    void theOpcodeMayBeWrittenInAnyCase(String field) throws Exception {
        project.write("fbs/game.fbs", "table Move { " + field + ": short = 21; }");
        project.generate();
        try (URLClassLoader loader = project.compile()) {
            assertThat(message(loader, "messages.Move").opcode()).isEqualTo(21);
            assertThat(message(loader, "messages.Move").hasSchema()).isTrue();
            assertThat(constant(loader, "Move", "OPCODE")).isEqualTo((short) 21);
        }
    }

    @Test
    void aFlagMayNotPartAClassFromItsSchema() throws Exception {
        project.write("fbs/game.fbs", "namespace a; table Move { opcode: short = 13; }");
        assertThatIOException()
                .isThrownBy(() -> project.generate("--flag=--gen-onefile"))
                .withMessageContaining("flatc wrote no class a.Move");
    }

    private static Object constant(ClassLoader loader, String type, String name) throws ReflectiveOperationException {
        return loader.loadClass("messages." + type).getField(name).get(null);
    }

    private static Object read(Object view, String field) throws ReflectiveOperationException {
        return view.getClass().getMethod(field).invoke(view);
    }
}
