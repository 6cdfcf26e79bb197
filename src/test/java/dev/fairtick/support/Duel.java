package dev.fairtick.support;

import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.MessageHandler;
import dev.fairtick.game.Player;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** The tests' game: Add scores, 100 wins, notes pass through, and a script can act in any hook. */
public final class Duel extends Game<Duel.Fighter> {
    /** Hooks that are not run every tick, in order. */
    public final transient List<String> calls = new ArrayList<>();

    private final transient BiConsumer<String, Duel> script;
    private final MessageBuilder out = new MessageBuilder();

    private Duel(BiConsumer<String, Duel> script) {
        this.script = script;
    }

    public static GameType.Builder<Duel, Fighter> rules() {
        return rules((hook, game) -> {});
    }

    /** Runs the action whenever this hook does. */
    public static GameType.Builder<Duel, Fighter> in(String wanted, Consumer<Duel> action) {
        return rules((hook, game) -> {
            if (hook.equals(wanted)) {
                action.accept(game);
            }
        });
    }

    public static GameType.Builder<Duel, Fighter> rules(BiConsumer<String, Duel> script) {
        return GameType.builder(() -> new Duel(script), Fighter::new)
                .name("duel")
                .passthroughBytesPerSecond(10_000_000)
                .on(Add.class, new Scoring())
                .on(Note.class, Player::passthrough)
                .alsoInPauses(Note.class)
                .replaceable(State.class);
    }

    public Fighter player(long userId) {
        return getPlayers().get((int) userId - 1);
    }

    @Override
    protected void start() {
        script.accept("start", this);
    }

    @Override
    protected void process() {
        script.accept("process", this);
        for (int i = 0; i < getPlayers().size(); i++) {
            if (getPlayers().get(i).getScore() >= 100) {
                setCompleted();
            }
        }
    }

    @Override
    protected void broadcast() {
        script.accept("broadcast", this);
        for (int i = 0; i < getPlayers().size(); i++) {
            Fighter player = getPlayers().get(i);
            player.write(out.end(
                    State.createState(out, State.OPCODE, getGameTickCounter(), getTickCounter(), player.getScore())));
        }
    }

    @Override
    protected void onGameOver() {
        note("onGameOver", "");
    }

    @Override
    protected void onPlayerLeft(Fighter player) {
        note("onPlayerLeft", " " + player.getUserId());
    }

    @Override
    protected void onSpectatorJoined() {
        note("onSpectatorJoined", "");
    }

    @Override
    protected void onTurnTimeout(Fighter player) {
        note("onTurnTimeout", " " + player.getUserId());
    }

    @Override
    protected String onHostMessage(String message) {
        note("onHostMessage", " " + message);
        return message + " at " + getTickCounter();
    }

    private void note(String hook, String detail) {
        calls.add(hook + detail);
        script.accept(hook, this);
    }

    public static final class Fighter extends Player<Duel> {
        @Override
        protected void start() {
            getGame().script.accept("player.start", getGame());
        }

        @Override
        protected void process() {
            getGame().script.accept("player.process", getGame());
        }

        @Override
        protected void reconnect() {
            getGame().note("reconnect", " " + getUserId());
        }
    }

    private static final class Scoring implements MessageHandler<Fighter, Add> {
        @Override
        public boolean validate(Fighter player, Add add) {
            player.getGame().script.accept("validate", player.getGame());
            // The recordings among the fixtures rely on this.
            return !player.getGame().isGamePaused();
        }

        @Override
        public void on(Fighter player, Add add) {
            player.getGame().script.accept("on", player.getGame());
            player.setScore(player.getScore() + add.points());
        }

        @Override
        public void onRefused(Fighter player, Add add) {
            player.getGame().note("onRefused", " " + player.getUserId());
        }
    }
}
