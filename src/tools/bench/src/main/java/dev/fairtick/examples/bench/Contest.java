package dev.fairtick.examples.bench;

import dev.fairtick.examples.bench.messages.Answer;
import dev.fairtick.examples.bench.messages.Cue;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import java.time.Duration;
import java.util.Map;

/** Every tick gives all players a cue, and the order in which their answers are handled goes into a tally. */
final class Contest extends Game<Player<Contest>> {
    /** The ticket's parameter that names the match's tally. */
    static final String TALLY = "tally";

    private static final Duration LAST_ANSWERS = Duration.ofSeconds(1);

    private final MessageBuilder out = new MessageBuilder();
    private final Options options;
    private final Map<String, Tally> tallies;
    private int firstRound;

    /** For each round that counts, a bit for each seat that has answered. */
    private int[] answered = {};

    private Contest(Options options, Map<String, Tally> tallies) {
        this.options = options;
        this.tallies = tallies;
    }

    static GameType<Contest> type(String name, int capMs, Options options, Map<String, Tally> tallies) {
        return GameType.<Contest, Player<Contest>>builder(() -> new Contest(options, tallies), Player::new)
                .name(name)
                .players(2, 8)
                .tick(Duration.ofMillis(options.tickMs))
                .equalize(Duration.ofMillis(capMs))
                .on(Answer.class, (player, answer) -> player.getGame().take(player, answer.round()))
                .build();
    }

    @Override
    protected void start() {
        firstRound = toTicks(Duration.ofSeconds(options.warmUpSeconds));
        answered = new int[toTicks(Duration.ofSeconds(options.seconds))];
        after(firstRound + answered.length + toTicks(LAST_ANSWERS), this::setCompleted);
    }

    @Override
    protected void broadcast() {
        int reactionMicros = getFairRandom().nextInt(1_000 * options.tickMs);
        writeToAll(Cue.of(out, getTickCounter() - firstRound, reactionMicros));
    }

    private void take(Player<Contest> player, int round) {
        Tally tally = tallies.get(getGameParameters().getOrDefault(TALLY, ""));
        if (tally != null && round >= 0 && round < answered.length) {
            int seat = (int) player.getUserId() - 1;
            tally.add(seat, answered[round]);
            answered[round] |= 1 << seat;
        }
    }
}
