package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.protocol.MatchOver;
import dev.fairtick.support.CapturedLog;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Clients with a fixed match id. */
class PlayAgainTest {
    @Test
    void theyPlayOnceUnlessIdsAreReused() throws Exception {
        try (TestServer server = new TestServer()) {
            server.assertServes("fixed");
            server.join("fixed", 1).next(MatchOver.class);
            assertThat(server.metric("matches_started_total")).isEqualTo(1);
        }
        CapturedLog.clear();
        try (TestServer server = new TestServer(SyncConfig.Builder::insecureReuseMatchIds)) {
            for (int round = 0; round < 3; round++) {
                server.assertServes("fixed");
            }
            assertThat(CapturedLog.containing("PLAYED AGAIN")).hasSize(1);
        }
    }

    @Test
    void aJournalRulesThatOut(@TempDir Path folder) {
        assertThatIllegalStateException()
                .isThrownBy(() ->
                        new TestServer(config -> config.insecureReuseMatchIds().journalTo(folder)))
                .withMessageContaining("insecureReuseMatchIds");
    }
}
