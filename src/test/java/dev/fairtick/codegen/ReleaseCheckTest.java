package dev.fairtick.codegen;

import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReleaseCheckTest {
    private static final String RELEASED = """
            enum Kind : byte { Run, Jump }
            struct Spot { x: int; }
            table Gun { range: int; }
            union Gear { Gun }
            table Move { opcode: short = 13; to: Spot; kind: Kind; speed: int = 1; gear: Gear; last: int; }
            table Wave { opcode: short = 14; }
            """;

    @TempDir
    Path folder;

    private SchemaProject changed(String from, String to) throws IOException {
        SchemaProject project = new SchemaProject(folder);
        project.write("fbs-released/game.fbs", RELEASED);
        project.write("fbs/game.fbs", RELEASED.replace(from, to));
        return project;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            last: int;      | last: int; more: string;
            last: int;      | last: int (deprecated);
            speed           | pace
            Move            | Walk
            Jump            | Jump, Swim
            """)
    void aChangeThatOldClientsBearPasses(String from, String to) throws IOException {
        assertThatNoException().isThrownBy(changed(from, to)::generate);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            last: int;  | more: int; last: int;               | game.fbs:5: Move.last has moved
            last: int;  | ''                                  | Move.last is gone
            last: int;  | last: long;                         | Move.last has another type
            last: int;  | last: int; more: string (required); | Move.more is (required)
            int = 1     | int = 2                             | Move.speed has another default
            x: int;     | x: int; y: int;                     | game.fbs:2: Spot has another size
            Run, Jump   | Jump, Run                           | renumbered the value Run
            range: int  | range: float                        | Gun.range has another type
            = 14        | = 15                                | game.fbs:6: Wave is gone, or has another opcode
            """)
    void oneThatTheyWouldMisreadFailsTheBuild(String from, String to, String why) throws IOException {
        assertThatIOException().isThrownBy(changed(from, to)::generate).withMessageContainingAll(why, "oldestClient");
    }

    @Test
    void aSchemaThatIsIncludedFromElsewhereIsNotComparedWithItself() throws IOException {
        SchemaProject project = new SchemaProject(folder);
        String game = "include \"../common/spot.fbs\"; table Move { opcode: short = 13; to: Spot; }";
        project.write("fbs/game.fbs", game);
        project.write("fbs-released/game.fbs", game);
        project.write("common/spot.fbs", "struct Spot { x: int; y: int; }");
        assertThatThrownBy(project::generate).hasMessageContaining("Copy it there too");

        project.write("fbs-released/spot.fbs", "struct Spot { x: int; }");
        assertThatThrownBy(project::generate).hasMessageContaining("Spot has another size");
    }
}
