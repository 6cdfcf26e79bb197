package dev.fairtick.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.client.ClientLoop;
import dev.fairtick.support.Await;
import dev.fairtick.support.Messages;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real processes on one folder. */
@EnabledOnOs({OS.LINUX, OS.MAC})
class KillTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {ServerChild.HANGS, ServerChild.EXITS})
    void aMessageThatEndsAProcessEndsNoSecond(String poison) throws Exception {
        Files.createFile(folder.resolve(poison));
        Path journal = folder.resolve("journal");
        try (ServerChild server = new ServerChild(folder, journal.toString());
                ClientLoop loop = ClientLoop.start()) {
            server.start();
            TallyMatch poisoned = new TallyMatch("poisoned", loop, List.of(server));
            TallyMatch bystander = new TallyMatch("bystander", loop, List.of(server));
            TallyMatch.play(List.of(poisoned, bystander), 5);
            poisoned.seats.get(0).client.send(Messages.add(0));
            Await.until(
                    "a note",
                    () -> Stream.of(journal.toFile().listFiles())
                            .anyMatch(file -> file.getName().endsWith(".hang") && file.length() > 0));
            server.close();
            server.start();

            Await.until("a result", () -> !server.results().isEmpty());
            assertThat(server.results().get(0)).startsWith("poisoned ABORTED").endsWith("CONFIRMED");
            TallyMatch.play(List.of(bystander), 5);
        }
    }

    @Test
    void aSignalDuringARebuildIsNoCrash() throws Exception {
        try (ServerChild server =
                        new ServerChild(folder, folder.resolve("journal").toString());
                ClientLoop loop = ClientLoop.start()) {
            server.start();
            TallyMatch match = new TallyMatch("m", loop, List.of(server));
            TallyMatch.play(List.of(match), 30);
            server.close();
            Path slow = Files.createFile(folder.resolve(ServerChild.SLOW));
            for (int signals = 0; signals < 2; signals++) {
                assertThat(server.launch().answer()).isEqualTo("tick");
                server.signal("TERM");
                server.awaitExit();
            }
            Files.delete(slow);
            server.start();

            assertThat(server.metric("matches_parked")).isZero();
            String expected = match.finish();
            Await.until("the result", () -> server.results().contains(expected));
        }
    }

    @Test
    void matchesGoOnThroughKillsAndASuspension() throws Exception {
        String journal = folder.resolve("journal").toString();
        try (ServerChild server = new ServerChild(folder, journal);
                ServerChild second = new ServerChild(folder, journal);
                ClientLoop loop = ClientLoop.start()) {
            server.start();
            List<TallyMatch> matches = new ArrayList<>();
            for (int round = 0; round < 4; round++) {
                for (int match = 0; match < 3; match++) {
                    matches.add(new TallyMatch("m" + matches.size(), loop, List.of(server)));
                }
                TallyMatch.play(matches, 10 + round);
                if (round == 0) {
                    assertThat(second.launch().answer()).contains("Another server is using the journal");
                    assertThat(server.ask("suspend")).isEqualTo("stopped");
                }
                server.close();
                server.start();
            }
            TallyMatch.play(matches, 10);

            List<String> expected = new ArrayList<>();
            for (TallyMatch match : matches) {
                expected.add(match.finish());
            }
            server.close();
            server.start();
            Await.until("every result", () -> server.results().containsAll(expected));
            assertThat(server.results()).hasSameElementsAs(expected);
        }
    }
}
