package dev.fairtick.process;

import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import java.time.Duration;

/** A game that shows any lost or doubled message: it echoes each note, and its score counts those that came in order. */
final class Tally extends Game<Player<Tally>> {
    /** Stored fixtures hold matches of it, so its rules cannot change. */
    static final GameType<Tally> TYPE = GameType.builder(Tally::new, Player::new)
            .name("tally")
            .tick(Duration.ofMillis(20))
            .allowance(Duration.ofSeconds(5))
            .on(Note.class, (player, note) -> player.getGame().count(player, note.number()))
            .on(Add.class, (player, end) -> player.getGame().end())
            .replaceable(State.class)
            .build();

    /** For a test to slow the game down. */
    static Runnable onTick = () -> {};

    /** For a test to poison the message that ends it. */
    static Runnable onEnd = () -> {};

    private final MessageBuilder out = new MessageBuilder();

    @Override
    protected void broadcast() {
        onTick.run();
        writeToAll(out.end(State.createState(
                out,
                State.OPCODE,
                getGameTickCounter(),
                getTickCounter(),
                getFairRandom().nextInt(1_000))));
    }

    private void end() {
        onEnd.run();
        setCompleted();
    }

    private void count(Player<Tally> player, int number) {
        player.setScore(number == player.getScore() ? number + 1 : Integer.MIN_VALUE);
        player.write(out.end(Note.createNote(out, Note.OPCODE, number, 0)));
    }
}
