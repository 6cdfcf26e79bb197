package dev.fairtick.examples.bench;

import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.ScoreRace;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.examples.scorerace.messages.PlayerInput;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import java.time.Duration;

/** Each bot moves its score between 0 and 1 ten times a second, as far as the tick allows. */
public final class ScoreRaceWorkload implements Workload {
    private static final Duration INPUT_PERIOD = Duration.ofMillis(100);

    @Override
    public GameType<?> rules(Duration tick) {
        return builder(tick).build();
    }

    /** Its matches are rebuilt from their first tick, as those of a game without snapshots are, but it still saves them. */
    GameType<?> rulesThatCannotRestore(Duration tick) {
        return builder(tick)
                .snapshots(game -> new byte[0], (game, saved) -> {
                    throw new UnsupportedOperationException();
                })
                .build();
    }

    private static GameType.Builder<ScoreRace, ?> builder(Duration tick) {
        return ScoreRace.rules().tick(tick).fillTimeout(Duration.ofMinutes(5));
    }

    @Override
    public int playersPerMatch() {
        return 2;
    }

    @Override
    public void addBot(SyncClient.Builder client, Probe probe) {
        client.on(GameState.class, new Toggler(probe)::onState);
    }

    private static final class Toggler {
        private final MessageBuilder out = new MessageBuilder();
        private final Probe probe;
        private boolean playing;
        private int shown;
        private int wanted;

        Toggler(Probe probe) {
            this.probe = probe;
        }

        synchronized void onState(SyncClient client, GameState state) {
            probe.sawState();
            if (!playing) {
                playing = true;
                probe.every(INPUT_PERIOD, () -> act(client));
            }
            shown = state.playerScore();
            if (shown == wanted) {
                probe.sawInputTakeEffect();
            }
        }

        private synchronized void act(SyncClient client) {
            if (shown == wanted) {
                wanted = 1 - wanted;
                probe.sentInput();
                client.send(PlayerInput.of(out, wanted - shown));
            }
        }
    }
}
