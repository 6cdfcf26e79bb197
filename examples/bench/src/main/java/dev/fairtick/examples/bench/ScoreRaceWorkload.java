package dev.fairtick.examples.bench;

import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.ScoreRace;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.examples.scorerace.messages.PlayerInput;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import java.time.Duration;
import java.util.function.BiConsumer;

/** Each bot moves its score between 0 and 1 ten times a second, as far as the tick allows. */
public final class ScoreRaceWorkload implements Workload {
    private static final long INPUT_EVERY_NS = 100_000_000;

    @Override
    public GameType<?> rules(Duration tick) {
        return ScoreRace.rules().tick(tick).fillTimeout(Duration.ofMinutes(5)).build();
    }

    @Override
    public int playersPerMatch() {
        return 2;
    }

    @Override
    public void addBot(SyncClient.Builder client, Probe probe) {
        client.on(GameState.class, new Toggler(probe));
    }

    private static final class Toggler implements BiConsumer<SyncClient, GameState> {
        private final MessageBuilder out = new MessageBuilder();
        private final Probe probe;
        private long nextInputNs = System.nanoTime();
        private int wanted;

        Toggler(Probe probe) {
            this.probe = probe;
        }

        @Override
        public void accept(SyncClient client, GameState state) {
            probe.sawState();
            if (state.playerScore() != wanted) {
                return;
            }
            probe.sawInputTakeEffect();
            long nowNs = System.nanoTime();
            if (nowNs - nextInputNs >= 0) {
                nextInputNs = Math.max(nextInputNs + INPUT_EVERY_NS, nowNs);
                wanted = 1 - wanted;
                probe.sentInput();
                client.send(out.end(PlayerInput.createPlayerInput(out, PlayerInput.OPCODE, wanted == 1 ? 1 : -1)));
            }
        }
    }
}
