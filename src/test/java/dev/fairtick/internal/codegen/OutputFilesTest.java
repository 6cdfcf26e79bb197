package dev.fairtick.internal.codegen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The index files of TypeScript, which only a flatc newer than the bundled one writes. */
class OutputFilesTest {
    private static final String MOVE = "export { Move } from './chess/move.js';";
    private static final String RESIGN = "export { Resign } from './chess/resign.js';";

    private final OutputFiles files = new OutputFiles();

    @Test
    void indexesAreMergedUnlessTheyExportOneNameTwice() throws IOException {
        files.add("chess.ts", "// generated\n" + MOVE + "\n", schema("a.fbs"));
        files.add("chess.ts", "// generated\n" + RESIGN + "\n", schema("b.fbs"));
        assertThat(files.byPath().get("chess.ts").lines()).containsExactly("// generated", MOVE, RESIGN);
        assertThatIOException()
                .isThrownBy(() -> files.add("chess.ts", MOVE.replace("chess", "go"), schema("c.fbs")))
                .withMessageContaining("a.fbs and c.fbs would both write chess.ts");
    }

    @Test
    void anIndexThatHasReplacedAClassIsRefused() {
        assertThatIOException()
                .isThrownBy(() -> files.add("move.ts", "export { Move } from './move.js';", schema("move.fbs")))
                .withMessageContaining("--ts-omit-entrypoint");
    }

    private static SchemaFile schema(String name) {
        return new SchemaFile(Path.of(name), "", Path.of(name));
    }
}
