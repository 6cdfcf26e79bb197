package dev.fairtick.examples.bench;

import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.bench.messages.WorldState;
import dev.fairtick.game.GameType;
import dev.fairtick.game.Player;
import java.time.Duration;

/** Sixteen bots watch a {@link World}, and send nothing. */
record WorldWorkload(World.Form form) implements Workload {
    @Override
    public GameType<?> rules(Duration tick) {
        return GameType.<World, Player<World>>builder(() -> new World(form), Player::new)
                .players(playersPerMatch(), playersPerMatch())
                .tick(tick)
                .fillTimeout(Duration.ofMinutes(5))
                .replaceable(WorldState.class)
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
