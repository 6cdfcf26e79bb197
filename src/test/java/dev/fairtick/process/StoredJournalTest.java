package dev.fairtick.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.SyncConfig;
import dev.fairtick.TestServer;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.store.DatabaseStore;
import dev.fairtick.internal.store.DiskFolder;
import dev.fairtick.internal.store.FolderStore;
import dev.fairtick.internal.store.Store;
import dev.fairtick.support.Await;
import dev.fairtick.support.Folders;
import dev.fairtick.support.Messages;
import dev.fairtick.support.Postgres;
import dev.fairtick.support.RawClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a release has stored keeps opening. Each fixture is what a killed server left, with a match in each stage. */
class StoredJournalTest {
    @RegisterExtension
    static final Postgres POSTGRES = new Postgres();

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aFolderOfEachFormat(int format) throws Exception {
        Path journal = Folders.copy(Path.of("src/test/resources/journal-v" + format), folder.resolve("journal"));
        Store store = FolderStore.open(DiskFolder.lock(journal), false, 10, Clock.SYSTEM, new SplittableRandom(1));
        assertRemembers(store);
        assertGoesOn(config -> config.journalTo(journal));
        assertThat(journal.resolve("format"))
                .as("so that an earlier release leaves it alone")
                .hasContent("fairtick journal 2");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aDatabaseOfEachSchema(int schema) throws Exception {
        String url = POSTGRES.newSchema();
        restore(url, schema);
        assertRemembers(
                DatabaseStore.open(Postgres.dataSource(url), new Store.Peer("a:1", Set.of()), 1_000, Clock.SYSTEM));
        assertGoesOn(config -> config.journalTo(Postgres.dataSource(url), "127.0.0.1:1"));
    }

    static void restore(String url, int schema) throws Exception {
        Postgres.execute(url, Files.readString(Path.of("src/test/resources/database-v" + schema + ".sql")));
        if (schema > 1) {
            // As if the database had run on, and were no restored backup.
            Postgres.execute(
                    url,
                    "UPDATE fairtick_servers SET run = extract(epoch FROM pg_postmaster_start_time())"
                            + " || ' ' || 'fairtick_log'::regclass::oid");
        }
    }

    private static void assertRemembers(Store store) throws IOException {
        Store.Finished finished = (Store.Finished) store.locate("retired", null, false);
        assertThat(Ending.fromSummary(finished.summary()).result().getOutcome()).isEqualTo(Outcome.FORFEITED);
        store.close();
    }

    private void assertGoesOn(UnaryOperator<SyncConfig.Builder> journal) throws Exception {
        List<String> results = new CopyOnWriteArrayList<>();
        try (TestServer server = new TestServer(
                Tally.TYPE,
                config -> journal.apply(config)
                        .recordTo(folder)
                        .onMatchOver(result -> results.add(ServerChild.describe(result))))) {
            List<RawClient> running = server.pair("running");
            running.get(0).send(Messages.note(3)).send(Messages.add(0));
            server.join("waiting", 2).send(Messages.withOpcode(ForfeitMatch.OPCODE));
            Await.until("three results", () -> results.size() == 3);
            assertThat(results)
                    .containsExactlyInAnyOrder(
                            "running COMPLETED 4 0 CONFIRMED",
                            "undelivered COMPLETED 3 0 CONFIRMED",
                            "waiting NEVER_STARTED 0 0 CONFIRMED");
        }
    }
}
