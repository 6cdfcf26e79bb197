package dev.fairtick.support;

import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import dev.fairtick.protocol.Chat;
import java.util.ArrayList;
import java.util.List;

/** Players walk along a line. Add is a step, Note scores, Chat throws, and a view has its owner's place as its score. */
public final class Squad extends Game<Squad.Walker> {
    public final transient List<String> log = new ArrayList<>();
    public transient int viewsBuilt;

    public static final class Walker extends Player<Squad> {
        public int place;
        public int processed;

        @Override
        protected void process() {
            processed++;
        }
    }

    public static GameType.Builder<Squad, Walker> rules() {
        return GameType.builder(Squad::new, Walker::new)
                .onStep(Add.class, (walker, step) -> walker.place++)
                .on(Note.class, (walker, note) -> walker.setScore(walker.getScore() + note.number()))
                .on(Chat.class, (walker, chat) -> {
                    throw new IllegalStateException("no chat");
                });
    }

    /** Each sees their own place. */
    public static GameType.Builder<Squad, Walker> withViews() {
        return rules().view(State.class, (squad, walker, out) -> squad.view(walker.place, out));
    }

    /** Two against two, with bots that step and score in every tick. */
    public static GameType.Builder<Squad, Walker> withBots() {
        return withViews().realTime(20).teams(2, 2).bots(State.class, (bot, view) -> {
            bot.send(Add.of(bot.getBuilder(), 1));
            bot.send(Note.of(bot.getBuilder(), 1, 0));
        });
    }

    public MessageBuilder view(int shown, MessageBuilder out) {
        viewsBuilt++;
        return State.of(out, getGameTickCounter(), getTickCounter(), shown);
    }

    @Override
    protected String onHostMessage(String message) {
        setCompleted();
        return "";
    }

    @Override
    protected void onPlayerLeft(Walker walker) {
        log.add("left " + walker.getUserId());
    }
}
