package dev.fairtick.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.support.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class FolderStoreTest extends StoreContract {
    @TempDir
    Path root;

    private Path folder;
    private long nowMillis = 1_000_000;
    private long marks;

    @BeforeEach
    void nameFolder() {
        folder = root.resolve("journal");
    }

    @Override
    Store newHold(Store.Peer self) throws IOException {
        Clock clock = new Clock() {
            @Override
            public long nanoTime() {
                return 0;
            }

            @Override
            public long epochMillis() {
                return nowMillis;
            }
        };
        return FolderStore.open(DiskFolder.lock(folder), true, 1_000, clock, new SplittableRandom(++marks));
    }

    /** A copy is what the dead process would have left, with no lock on it. */
    @Override
    Store succeed(Store dead) throws Exception {
        folder = Folders.copy(folder, root.resolve("copy" + marks));
        return open("");
    }

    @Test
    void aLastWriteThatIsTornAnywhereIsLeftOut() throws Exception {
        Store store = claim(open(""), "m", 1);
        store.append(1, 1, batch(1, "one"));
        byte[] last = batch(1, "one", "two");
        store.append(1, 2, last);
        Path whole = folder;
        for (int lost = Long.BYTES + 1; lost <= last.length + Long.BYTES; lost++) {
            folder = Folders.copy(whole, root.resolve("torn" + lost));
            Path log = files().stream()
                    .filter(file -> file.toString().endsWith(".log"))
                    .findAny()
                    .orElseThrow();
            Files.write(log, Arrays.copyOf(Files.readAllBytes(log), (int) Files.size(log) - lost));
            assertThat(open("").read(1, 0, 1 << 20)).isEqualTo(journal(1, "one"));
        }
    }

    @Test
    void damageInTheLastWriteIsNotTakenForATornOne() throws Exception {
        Store store = claim(open(""), "m", 1);
        store.append(1, 1, batch(1, "one"));
        byte[] last = batch(1, "one", "two");
        store.append(1, 2, last);
        Path whole = folder;
        for (int back = 1; back <= last.length; back++) {
            folder = Folders.copy(whole, root.resolve("hit" + back));
            Path log = files().stream()
                    .filter(file -> file.toString().endsWith(".log"))
                    .findAny()
                    .orElseThrow();
            byte[] bytes = Files.readAllBytes(log);
            bytes[bytes.length - Long.BYTES - back] ^= 1;
            Files.write(log, bytes);

            assertThat(open("").read(1, 0, 1 << 20))
                    .isEqualTo(Arrays.copyOf(journal(1, "one"), journal(1, "one").length + 1));
        }
    }

    @Test
    void aSecondServerIsRefusedByName() throws Exception {
        open("");
        assertThatIOException()
                .isThrownBy(() -> open(""))
                .withMessageContainingAll("Another server", folder.getFileName().toString());
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void onlyItsOwnerCanReadIt() throws Exception {
        claim(open(""), "m", 1).append(1, 1, batch(1, "seed"));
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder)))
                .isEqualTo("rwx------");
        assertThat(files())
                .hasSize(7)
                .allSatisfy(file -> assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                        .isEqualTo("rw-------"));
    }

    @Test
    void aLaterFormatIsRefusedAndLeftAlone() throws Exception {
        claim(open(""), "m", 1).close();
        Files.writeString(folder.resolve("format"), "fairtick journal 3\n");
        List<Path> before = files();
        assertThatIOException().isThrownBy(() -> open("")).withMessageContaining("format version 3");
        assertThat(files()).isEqualTo(before);
    }

    @Test
    void aForgottenMatchWhoseTicketsStillLiveRaisesTheWatermark() throws Exception {
        Store store = open("");
        for (int match = 1; match <= 200; match++) {
            claim(store, "m" + match, match).retire(match, new Store.Tombstone(new byte[100], match, Long.MAX_VALUE));
        }
        nowMillis += Store.LONGEST_MEMORY.toMillis();
        store.upkeep(0);
        assertThat(Files.size(folder.resolve("finished"))).isLessThan(100);
        assertThat(forgottenAfterClaim(succeed(store), "m1", 1)).isEqualTo(200);
    }

    @Test
    void noDamageToTheListLetsAMatchBePlayedAgainWhileTheClockIsBehind() throws Exception {
        Store store = open("");
        long issuedAtMillis = nowMillis + 20_000;
        claim(store, "m", 1).retire(1, new Store.Tombstone(new byte[1], issuedAtMillis, Long.MAX_VALUE));
        claim(store, "older", 2).retire(2, new Store.Tombstone(new byte[1], 0, Long.MAX_VALUE));
        long unseenAtMillis = issuedAtMillis + Store.TICKET_MARGIN.toMillis();
        store.close();
        nowMillis -= 40_000;
        Path whole = folder;
        byte[] list = Files.readAllBytes(whole.resolve("finished"));
        for (int at = 0; at < list.length; at += 3) {
            folder = Folders.copy(whole, root.resolve("hit" + at));
            byte[] damaged = list.clone();
            damaged[at] ^= 1;
            Files.write(folder.resolve("finished"), damaged);
            Store next = open("");
            List<Store.Location> lost = Stream.of(
                            next.locate("m", new Store.Claim(3, RULES), true),
                            next.locate("older", new Store.Claim(4, RULES), true))
                    .filter(location -> !(location instanceof Store.Finished))
                    .toList();
            assertThat(lost)
                    .as("byte %d", at)
                    .hasSizeLessThan(2)
                    .allMatch(location -> next.forgottenUpToMillis() == unseenAtMillis);
        }
    }

    @Test
    void aTornRecordDoesNotHideDamageToTheOneBefore() throws Exception {
        Store store = open("");
        claim(store, "m", 1).retire(1, new Store.Tombstone(new byte[100], 1, Long.MAX_VALUE));
        int end = (int) Files.size(folder.resolve("finished"));
        claim(store, "torn", 2).retire(2, new Store.Tombstone(new byte[100], 1, Long.MAX_VALUE));
        store.close();
        byte[] list = Arrays.copyOf(Files.readAllBytes(folder.resolve("finished")), end + 50);
        list[end - 50] ^= 1;
        Files.write(folder.resolve("finished"), list);

        assertThat(forgottenAfterClaim(open(""), "m", 3)).isGreaterThanOrEqualTo(nowMillis);
    }

    private List<Path> files() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        }
    }
}
