package dev.fairtick.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.SyncConfig;
import dev.fairtick.TestServer;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.SyncClient;
import dev.fairtick.fixture.State;
import dev.fairtick.internal.creation.Seal;
import dev.fairtick.internal.format.StampBody;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.store.DiskFolder;
import dev.fairtick.internal.store.FolderStore;
import dev.fairtick.internal.store.Store;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.support.Folders;
import dev.fairtick.support.Messages;
import dev.fairtick.support.Postgres;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Each fixture is what a killed server left: users 1 and 2 in a match from a queue, and the stamp of user 3's room. */
class StoredLobbyTest {
    @RegisterExtension
    static final Postgres POSTGRES = new Postgres();

    private static final Path FIXTURES = Path.of("src/test/resources");

    @TempDir
    Path folder;

    @Test
    void aFolderWithBookingsAndAStampOfFormat1() throws Exception {
        Path journal = Folders.copy(FIXTURES.resolve("lobby-v1"), folder.resolve("journal"));
        Store store = FolderStore.open(DiskFolder.lock(journal), false, 10, Clock.SYSTEM, new SplittableRandom(1));
        byte[] sealed = HexFormat.of()
                .parseHex(Files.readString(FIXTURES.resolve("stamp-v1.txt")).strip());
        StampBody stamp = StampBody.getRootAsStampBody(new Seal(store.secret(), "stamp", any -> {}).open(sealed));
        store.close();
        assertThat(List.of(stamp.userId(), stamp.roomTitle(), stamp.members(0).name()))
                .containsExactly(3L, "Kept", "User 3");
        assertLeadsBack(config -> config.journalTo(journal));
    }

    @Test
    void aDatabaseOfSchema3() throws Exception {
        String url = POSTGRES.newSchema();
        StoredJournalTest.restore(url, 3);
        assertLeadsBack(config -> config.journalTo(Postgres.dataSource(url), "127.0.0.1:1"));
    }

    static SyncConfig.Builder withLobby(SyncConfig.Builder config) {
        return config.lobby(Lobby.builder(token -> LobbyPlayer.of(Long.parseLong(token), "User " + token))
                .queue(MatchQueue.named("duel"))
                .rooms()
                .build());
    }

    private void assertLeadsBack(UnaryOperator<SyncConfig.Builder> journal) throws Exception {
        try (TestServer server = new TestServer(
                        Tally.TYPE,
                        null,
                        config -> withLobby(journal.apply(config)).recordTo(folder));
                ClientLoop loop = ClientLoop.start()) {
            for (String token : List.of("1", "2")) {
                SyncClient.builder("127.0.0.1", server.port())
                        .withoutTls()
                        .loop(loop)
                        .on(State.class, (match, state) -> match.send(Messages.add(0)))
                        .lobby()
                        .connect(token);
            }
            assertThat(ServerChild.describe(server.results.poll(30, TimeUnit.SECONDS)))
                    .endsWith(" COMPLETED 1 0 CONFIRMED");
        }
    }
}
