package dev.fairtick.examples.bench;

import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.bench.messages.WorldState;
import dev.fairtick.game.GameType;
import java.time.Duration;

/** Sixteen bots watch a {@link World}, and send nothing. */
record WorldWorkload(World.Form form) implements Workload {
    @Override
    public GameType<?> rules(Duration tick) {
        return World.rules(form, World.USUAL_UNITS)
                .players(playersPerMatch(), playersPerMatch())
                .tick(tick)
                .fillTimeout(Duration.ofMinutes(5))
                .build();
    }

    @Override
    public int playersPerMatch() {
        return 16;
    }

    @Override
    public void addBot(SyncClient.Builder client, Probe probe) {
        client.on(WorldState.class, (self, state) -> probe.sawState());
    }
}
