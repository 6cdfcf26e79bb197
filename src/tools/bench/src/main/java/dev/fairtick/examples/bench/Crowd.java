package dev.fairtick.examples.bench;

import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.bench.messages.Surroundings;
import dev.fairtick.examples.bench.messages.Thing;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.Grid;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import java.time.Duration;

/** Sixty-four players among 5,000 things that all move. Each player is one of them, and sees about a hundred. */
public final class Crowd implements Workload {
    private static final int THINGS = 5_000;
    private static final int SIZE = 4_000;
    private static final int SIGHT = 320;

    private static final class Plain extends Game<Player<Plain>> {
        private final Grid grid = new Grid(SIGHT / 2.0);

        /** Each thing's x and then its y. */
        private final int[] places = new int[2 * THINGS];

        private final int[] speeds = new int[2 * THINGS];

        @Override
        protected void start() {
            for (int i = 0; i < places.length; i++) {
                places[i] = getRandom().nextInt(SIZE);
                speeds[i] = (1 + getRandom().nextInt(3)) * (getRandom().nextBoolean() ? 1 : -1);
            }
        }

        @Override
        protected void process() {
            for (int i = 0; i < places.length; i++) {
                speeds[i] *= places[i] + speeds[i] < 0 || places[i] + speeds[i] >= SIZE ? -1 : 1;
                places[i] += speeds[i];
            }
            for (int thing = 0; thing < THINGS; thing++) {
                grid.put(thing, places[2 * thing], places[2 * thing + 1]);
            }
        }

        MessageBuilder view(Player<Plain> player, MessageBuilder out) {
            int[] near = grid.near(places[2 * player.getSeat()], places[2 * player.getSeat() + 1], SIGHT);
            Surroundings.startThingsVector(out, near.length);
            for (int thing : near) {
                Thing.createThing(out, thing, (short) places[2 * thing], (short) places[2 * thing + 1]);
            }
            return Surroundings.of(out, out.endVector());
        }
    }

    @Override
    public GameType<?> rules(Duration tick) {
        return GameType.builder(Plain::new, Player<Plain>::new)
                .players(playersPerMatch(), playersPerMatch())
                .tick(tick)
                .fillTimeout(Duration.ofMinutes(5))
                .view(Surroundings.class, Plain::view)
                .build();
    }

    @Override
    public int playersPerMatch() {
        return 64;
    }

    @Override
    public void addBot(SyncClient.Builder client, Probe probe) {
        client.on(Surroundings.class, (self, view) -> probe.sawState());
    }
}
