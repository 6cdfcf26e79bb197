package dev.fairtick.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.SyncClient;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.support.Await;
import dev.fairtick.support.Postgres;
import dev.fairtick.support.Relay;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Three real processes on a real PostgreSQL. The matches begin on the first, whose link to the database can be cut. */
class FleetTest {
    @RegisterExtension
    static final Postgres POSTGRES = new Postgres();

    @TempDir
    Path folder;

    private final List<ServerChild> servers = new ArrayList<>();
    private final List<TallyMatch> matches = new ArrayList<>();
    private String url;
    private ServerChild owner;

    private Relay link;
    private ClientLoop loop;

    @BeforeEach
    void startFleet() throws Exception {
        url = POSTGRES.newSchema();
        int port = URI.create(url.substring("jdbc:".length())).getPort();
        link = new Relay(port, 1, 0, 1 << 16);
        loop = ClientLoop.start();
        for (String database : List.of(url.replace(":" + port, ":" + link.port()), url, url)) {
            servers.add(new ServerChild(folder, database).launch());
        }
        for (ServerChild server : servers) {
            assertThat(server.answer()).isEqualTo("ready");
        }
        owner = servers.get(0);
        for (int match = 0; match < 6; match++) {
            matches.add(new TallyMatch("m" + match, loop, servers));
        }
        TallyMatch.play(matches, 10);
    }

    @AfterEach
    void stopFleet() throws IOException {
        servers.forEach(ServerChild::close);
        if (link != null) {
            link.close();
            loop.close();
        }
    }

    @Test
    void theOthersAdoptAKilledServersMatches() throws Exception {
        owner.close();
        TallyMatch.play(matches, 30);
        assertThat(adopted()).isEqualTo(6);
        finish();
    }

    @Test
    void aFrozenServerWakesToFindThatItHasNoMatch() throws Exception {
        owner.signal("STOP");
        TallyMatch.play(matches, 30);
        owner.signal("CONT");
        assertOwnerHasLost();
    }

    @Test
    void soDoesOneThatWasCutOffFromTheDatabase() throws Exception {
        CompletableFuture<Void> mended = link.block();
        TallyMatch.play(matches, 30);
        mended.complete(null);
        assertOwnerHasLost();
    }

    @Test
    void aDrainHandsTheMatchesOver() throws Exception {
        assertThat(owner.ask("drain")).isEqualTo("stopped");
        assertThat(owner.metric("matches_handed_over_total")).isEqualTo(6);
        TallyMatch.play(matches, 30);
        finish();
    }

    @Test
    void matchesGoOnAfterACrashOfTheDatabase() throws Exception {
        POSTGRES.crash();
        Await.until("failed commits", () -> owner.metric("journal_failures_total") > 20);
        POSTGRES.start();
        TallyMatch.play(matches, 30);
        finish();
    }

    @Test
    void aBoundTicketStartsItsMatchNowhereElseAndAUsedOneNowhereAgain() throws Exception {
        SyncClient.Builder elsewhere = SyncClient.builder("127.0.0.1", servers.get(1).port)
                .withoutTls()
                .loop(loop);
        assertThatThrownBy(elsewhere
                        .connect("new", 1, TallyMatch.token("new", 1, owner))
                        .whenOver()::join)
                .hasMessageContaining("WRONG_SERVER");
        String old = TallyMatch.token("m0", 1, servers.get(1));
        finish();
        assertThatThrownBy(elsewhere
                        .connect("m0", 1, TallyMatch.token("m0", 1, servers.get(1)))
                        .whenOver()::join)
                .hasMessageContaining("cannot be used again");
        MatchOver again = elsewhere.connect("m0", 1, old).whenOver().join();
        assertThat(again.playerScore()).isEqualTo(matches.get(0).seats.get(0).echoes);
    }

    private int adopted() {
        return servers.stream()
                .skip(1)
                .mapToInt(server -> server.metric("matches_running"))
                .sum();
    }

    private void assertOwnerHasLost() throws Exception {
        Await.until("a lost lease", () -> owner.metric("leases_lost_total") == 1);
        assertThat(owner.metric("matches_running")).isZero();
        assertThat(adopted()).isEqualTo(6);
        finish();
        assertThat(owner.metric("results_delivered_total")).isZero();
    }

    private void finish() throws Exception {
        List<String> expected = new ArrayList<>();
        for (TallyMatch match : matches) {
            expected.add(match.finish());
        }
        Await.until("every result", () -> owner.results().size() >= expected.size());
        assertThat(owner.results()).containsExactlyInAnyOrderElementsOf(expected);
    }
}
