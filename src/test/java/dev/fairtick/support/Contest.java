package dev.fairtick.support;

import dev.fairtick.fixture.Add;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Every so often all players get a cue, and the game notes the order in which their answers are handled. */
public final class Contest extends Game<Player<Contest>> {
    public static final Duration TICK = Duration.ofMillis(30);

    /** For each cue, the user ids of those who have answered. */
    public final List<List<Long>> rounds = new ArrayList<>();

    private final MessageBuilder out = new MessageBuilder();

    public static GameType.Builder<Contest, Player<Contest>> rules(int capMs) {
        return GameType.builder(Contest::new, Player::new)
                .players(2, 8)
                .tick(TICK)
                .equalize(Duration.ofMillis(capMs))
                .on(
                        Add.class,
                        (player, answer) ->
                                player.getGame().rounds.get(answer.points()).add(player.getUserId()));
    }

    /** In percent, of the cues from this one on that both have answered. */
    public double winsOf(long user, long other, int firstCue) {
        return rounds.stream()
                .skip(firstCue)
                .filter(order -> order.contains(user) && order.contains(other))
                .mapToInt(order -> order.indexOf(user) < order.indexOf(other) ? 100 : 0)
                .average()
                .orElseThrow();
    }

    @Override
    protected void broadcast() {
        writeToAll(out.end(Add.createAdd(out, Add.OPCODE, rounds.size())));
        rounds.add(new ArrayList<>());
    }
}
