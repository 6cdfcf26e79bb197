package dev.fairtick.examples.arena;

import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.arena.messages.ArenaState;
import dev.fairtick.examples.arena.messages.GemView;
import dev.fairtick.examples.arena.messages.Grab;
import dev.fairtick.examples.arena.messages.RunnerView;
import dev.fairtick.examples.arena.messages.Steer;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.protocol.Chat;
import java.util.Comparator;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Runs for the gem that is best for its distance, a little slower than a person can. */
final class ArenaBot implements BiConsumer<SyncClient, ArenaState> {
    private static final int THINK_EVERY_TICKS = 6;

    private final MessageBuilder out = new MessageBuilder();
    private final Random random = new Random();
    private final int tilt = 55 + random.nextInt(25);
    private final long userId;

    ArenaBot(long userId) {
        this.userId = userId;
    }

    @Override
    public void accept(SyncClient client, ArenaState state) {
        IntStream.range(0, state.runnersLength())
                .mapToObj(state::runners)
                .filter(runner -> runner.userId() == userId)
                .forEach(self -> IntStream.range(0, state.gemsLength())
                        .mapToObj(state::gems)
                        .min(Comparator.comparingDouble(gem -> distance(self, gem) / Math.sqrt(gem.value())))
                        .ifPresent(gem -> chase(client, self, gem, state.tick())));
    }

    private void chase(SyncClient client, RunnerView self, GemView gem, int tick) {
        double distance = distance(self, gem);
        if (distance < Runner.REACH) {
            client.send(Grab.of(out, gem.id()));
            if (gem.value() > 1 && random.nextBoolean()) {
                client.send(Chat.of(out, (short) (1 + random.nextInt(Runner.CHAT_LINES))));
            }
        } else if (tick % THINK_EVERY_TICKS == 0) {
            client.send(Steer.of(out, (byte) (tilt * (gem.x() - self.x()) / distance), (byte)
                    (tilt * (gem.y() - self.y()) / distance)));
        }
    }

    private static double distance(RunnerView runner, GemView gem) {
        return Math.hypot(gem.x() - runner.x(), gem.y() - runner.y());
    }
}
