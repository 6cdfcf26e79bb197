package dev.fairtick.examples.fog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.auth.Authenticator;
import dev.fairtick.examples.fog.messages.Step;
import dev.fairtick.examples.fog.messages.View;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.replay.Playback;
import dev.fairtick.replay.PlayedMessage;
import dev.fairtick.testing.TestMatch;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FogTest {
    private final MessageBuilder out = new MessageBuilder();

    @TempDir
    Path folder;

    @Test
    void noByteAboutAHiddenScoutReachesTheOtherTeam() throws IOException {
        assertThat(sentTo(1, 1)).hasSizeGreaterThan(5).isEqualTo(sentTo(1, -1));
        assertThat(sentTo(4, 1)).as("their partner sees them").isNotEqualTo(sentTo(4, -1));
    }

    @Test
    void aScoutIsSeenOnceItIsNear() {
        TestMatch<Fog> match = TestMatch.builder(Fog.TYPE).players(4).start();
        assertThat(match.getPlayer(1).getLast(View.class).unitsLength()).isEqualTo(2);
        match.getGame().getPlayers().get(1).spot = new Fog.Spot(60 + Fog.SIGHT, 120);
        match.step();

        assertThat(match.getPlayer(1).getLast(View.class).unitsLength()).isEqualTo(3);
    }

    @Test
    void botsFillTheSeatsAndPlayToAResult() {
        TestMatch<Fog> match = TestMatch.builder(Fog.TYPE).seed(3).start();
        match.step(Duration.ofMinutes(1));
        match.crashAndRecover();
        match.step(Duration.ofMinutes(1));

        assertThat(match.getResult().getPlayers())
                .filteredOn(PlayerResult::isBot)
                .hasSize(3)
                .allMatch(bot -> bot.getScore() > 0);
        assertThat(match.getResult().getTeamScores().get(2))
                .isGreaterThan(match.getResult().getTeamScores().get(1));
        assertThat(match.getResult().getPlayer(1).getOutcome()).isEqualTo(PlayerOutcome.LOST);
        match.checkReplay();
    }

    @Test
    void theReplayOfAWholeMatchIsSmall() throws Exception {
        TestMatch.builder(Fog.TYPE)
                .recordTo(folder.resolve("match.ftr"))
                .start()
                .step(Duration.ofMinutes(2));
        Path replays = folder.resolve("replays");
        // The kit's matches are played in 1970.
        try (SyncServer server = SyncServer.start(SyncConfig.builder(Fog.TYPE)
                .host("127.0.0.1")
                .port(0)
                .withoutTls()
                .authenticator(Authenticator.insecureAcceptAll())
                .recordTo(folder)
                .replaysTo(replays, Duration.ofDays(36_500))
                .build())) {
            File[] made = {};
            for (int tries = 0;
                    made.length == 0 && tries < 3_000 && !server.whenStopped().isDone();
                    tries++) {
                Thread.sleep(10);
                made = replays.toFile().listFiles((in, name) -> name.endsWith(".ftw"));
            }

            assertThat(made)
                    .singleElement()
                    .satisfies(file -> assertThat(file.length()).isBetween(10_000L, 200_000L));
        }
    }

    /** All that one user is sent while user 2, of the second team, walks up or down. */
    private List<String> sentTo(long userId, int dy) throws IOException {
        Path file = folder.resolve("match.ftr");
        TestMatch<Fog> match =
                TestMatch.builder(Fog.TYPE).players(4).seed(1).recordTo(file).start();
        for (int tick = 0; tick < 5; tick++) {
            match.getPlayer(2).send(Step.of(out, (byte) 0, (byte) dy));
            match.step();
        }
        match.abort("done");
        match.step();
        List<String> sent = new ArrayList<>();
        try (Playback<Fog> playback = Playback.open(file, Fog.TYPE)) {
            while (playback.step()) {
                playback.getMessages().stream()
                        .filter(message ->
                                message.getKind() == PlayedMessage.Kind.TO_PLAYER && message.getUserId() == userId)
                        .forEach(message -> sent.add(HexFormat.of().formatHex(message.getBytes())));
            }
        }
        return sent;
    }
}
