package dev.fairtick.codegen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.fairtick.internal.wire.Opcodes;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OpcodeRulesTest {
    private SchemaProject project;

    @BeforeEach
    void create(@TempDir Path folder) {
        project = new SchemaProject(folder);
    }

    @ParameterizedTest
    @CsvSource({
        "opcode: short;, a.Move has no opcode value",
        "Opcode: short = null;, a.Move has no opcode value",
        "opcode: short = 6;, a.Move has the reserved opcode 6",
        "OPCODE: int = 13;, the opcode of a.Move must be its first field",
        "x: int; opcode: short = 13;, the opcode of a.Move must be its first field",
        "opcode: short = 13 (deprecated);, the opcode of a.Move is deprecated",
        "opcode: short = 13; builder: int;, flatc's code does not compile for a field named builder",
        "opcode: short = 20;, a.First and a.Move both have opcode 20"
    })
    void aMessageThatCannotWorkFailsWithItsLine(String fields, String reason) throws IOException {
        Path file = project.write("fbs/game.fbs", """
                namespace b; table Move { opcode: short = 13; }
                namespace a; table First { opcode: short = 20; } // table Move { opcode: short; }
                table Move {
                  %s
                }
                """.formatted(fields));
        assertThatIOException().isThrownBy(project::generate).withMessageStartingWith(file + ":4: " + reason);
    }

    @ParameterizedTest
    @ValueSource(ints = {-1, 1, 11, 12, 13, 31999, 32000})
    void theBuildAcceptsWhatAGameTypeAccepts(int opcode) throws IOException {
        project.write("fbs/game.fbs", "table Move { opcode: short = " + opcode + "; }");
        if (Opcodes.isForGames(opcode)) {
            project.generate();
            assertThat(project.output("resources/messages/Move.bfbs")).exists();
        } else {
            assertThatIOException().isThrownBy(project::generate).withMessageContaining("reserved opcode " + opcode);
        }
    }

    @Test
    void theSkillzTablesKeepTheirOwnOpcodesOnly() throws IOException {
        project.write("fbs/sdk.fbs", "table Connect { opcode: short = 1; } table MatchOver { opcode: short = 11; }");
        project.generate();
        project.write("fbs/sdk.fbs", "table Connect { opcode: short = 2; }");
        assertThatIOException().isThrownBy(project::generate).withMessageContaining("reserved opcode 2");
    }
}
