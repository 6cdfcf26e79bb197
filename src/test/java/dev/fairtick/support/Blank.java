package dev.fairtick.support;

import dev.fairtick.fixture.Add;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import dev.fairtick.testing.TestMatch;
import java.util.Map;
import java.util.function.Consumer;

/** A game with no rules of its own, so that whatever holds of it is the library's doing. */
public final class Blank extends Game<Blank.Member> {
    public final MessageBuilder out = new MessageBuilder();
    private final transient Map<String, Consumer<Blank>> hooks;

    private Blank(Map<String, Consumer<Blank>> hooks) {
        this.hooks = hooks;
    }

    public static GameType.Builder<Blank, Member> rules() {
        return rules(Map.of());
    }

    /** With an action for each of the named hooks. Add scores. */
    public static GameType.Builder<Blank, Member> rules(Map<String, Consumer<Blank>> hooks) {
        return GameType.builder(() -> new Blank(hooks), Member::new)
                .on(Add.class, (player, add) -> player.setScore(player.getScore() + add.points()));
    }

    public static TestMatch<Blank> start(GameType.Builder<Blank, Member> rules) {
        return TestMatch.builder(rules.build()).start();
    }

    public Member player(long userId) {
        return getPlayers().stream()
                .filter(player -> player.getUserId() == userId)
                .findAny()
                .orElseThrow();
    }

    @Override
    protected void start() {
        run("start");
    }

    @Override
    protected void process() {
        run("process");
    }

    @Override
    protected void broadcast() {
        run("broadcast");
    }

    @Override
    protected void onGameOver() {
        run("onGameOver");
    }

    @Override
    protected void onPlayerLeft(Member player) {
        run("onPlayerLeft");
    }

    @Override
    protected void onTurnTimeout(Member player) {
        run("onTurnTimeout");
    }

    @Override
    protected void onSpectatorJoined() {
        run("onSpectatorJoined");
    }

    private void run(String hook) {
        hooks.getOrDefault(hook, game -> {}).accept(this);
    }

    /** Its hooks are named with its user id, as in "process 2". */
    public static final class Member extends Player<Blank> {
        public int secret;

        @Override
        protected void process() {
            getGame().run("process " + getUserId());
        }

        @Override
        protected void reconnect() {
            getGame().run("reconnect " + getUserId());
        }
    }
}
