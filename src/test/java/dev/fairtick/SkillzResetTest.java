package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.protocol.MatchOver;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Skillz client takes the end of its stream for the end of its match, and comes back only after a reset. */
class SkillzResetTest {
    @Test
    void itIsResetIfItsMatchGoesOnAndGetsItsResultWholeIfNot(@TempDir Path journal) throws Exception {
        try (TestServer server = new TestServer(config -> config.journalTo(journal))) {
            RawClient goesOn = server.pair("running").get(0);
            List<RawClient> done = server.pair("over");
            done.get(0).send(Messages.add(100));
            server.result("over");

            server.server.close();

            assertThatThrownBy(() -> readOn(goesOn)).hasMessageContaining("reset");
            assertThat(done.get(0).next(MatchOver.class).playerScore()).isEqualTo(100);
            assertThatThrownBy(() -> readOn(done.get(0))).isInstanceOf(EOFException.class);
        }
    }

    private static void readOn(RawClient client) throws IOException {
        while (true) {
            client.read();
        }
    }
}
