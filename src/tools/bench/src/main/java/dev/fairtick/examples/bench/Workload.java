package dev.fairtick.examples.bench;

import dev.fairtick.client.SyncClient;
import dev.fairtick.game.GameType;
import java.time.Duration;

/** A game and its bots. To size your own, implement this and pass the class's name as --workload. */
public interface Workload {
    /** The rules. Their matches must outlast the run. */
    GameType<?> rules(Duration tick);

    int playersPerMatch();

    /** Adds one bot's handlers to its client. They tell the probe of each tick's state and of input's delay. */
    void addBot(SyncClient.Builder client, Probe probe);
}
