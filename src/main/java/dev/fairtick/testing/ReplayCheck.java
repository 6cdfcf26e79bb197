package dev.fairtick.testing;

import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.journal.StoredMatch;
import dev.fairtick.internal.purity.OrderCheck;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.replay.Divergence;
import dev.fairtick.internal.replay.Replayer;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Scrutiny;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Keeps what a test match has sent, to say exactly how its replay differs. */
final class ReplayCheck {
    /** Past this, later ticks are explained as a recording's are. */
    private static final long MOST_BYTES = 32 << 20;

    private static final int BYTES_PER_OUTPUT = 64;

    private final List<List<Scrutiny.Output>> byTick = new ArrayList<>();
    private long bytes;
    private @Nullable OrderCheck order;

    void addTick(List<Scrutiny.Output> outputs) {
        for (Scrutiny.Output output : outputs) {
            byte[] message = output.bytes();
            bytes += BYTES_PER_OUTPUT + (message == null ? 0 : message.length);
        }
        if (bytes <= MOST_BYTES && !outputs.isEmpty()) {
            byTick.add(outputs);
        }
    }

    /** Null if the match replays. */
    @Nullable
    String differenceOf(StoredMatch stored, Rules rules) {
        MatchSetup setup = Objects.requireNonNull(stored.started());
        List<RecordingReader.Tick> ticks = stored.recordedTicks();
        Replayer replayer = new Replayer(setup, rules);
        for (int i = 0; i < ticks.size(); i++) {
            String difference = replayer.play(ticks.get(i));
            if (difference != null) {
                return "at tick " + ticks.get(i).number() + " " + difference + " when it was played again. "
                        + new Divergence(setup, rules, ticks.subList(0, i)::forEach, ticks.get(i))
                                .explain(i < byTick.size() ? byTick.get(i) : null)
                        + ". A test that sets the game's fields has the same effect";
            }
        }
        return null;
    }

    /** No replay in this one could show a difference. */
    void requireSameOrderInEveryJvm(@Nullable Object game) {
        if (game == null) {
            return;
        }
        order = order != null ? order : new OrderCheck(game.getClass());
        String walk = order.firstWalkIn(game);
        if (walk != null) {
            throw new IllegalStateException("The match would not replay in another JVM: " + walk
                    + ", whose order differs there. Use a List, an EnumMap, a LinkedHashMap or a TreeSet");
        }
    }
}
