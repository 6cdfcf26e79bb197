package dev.fairtick.examples.scorerace;

import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.examples.scorerace.messages.PlayerInput;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.MessageHandler;
import dev.fairtick.game.Player;
import dev.fairtick.protocol.Chat;

/** Two players add up to five points at a time. The first to reach 100 ends the match. */
public final class ScoreRace extends Game<Player<ScoreRace>> {
    public static final int GOAL = 100;
    public static final int MOST_POINTS = 5;

    private final MessageBuilder out = new MessageBuilder();

    /** The rules with their default settings, which a host may still change. */
    public static GameType.Builder<ScoreRace, Player<ScoreRace>> rules() {
        return GameType.builder(ScoreRace::new, Player::new)
                .name("score-race")
                .on(PlayerInput.class, new AddPoints())
                .on(Chat.class, ScoreRace::chat)
                .alsoInPauses(Chat.class)
                .replaceable(GameState.class)
                // The library keeps the scores, and this game has nothing else.
                .snapshots(game -> new byte[0], (game, saved) -> {});
    }

    @Override
    protected void process() {
        if (getPlayers().get(0).getScore() >= GOAL || getPlayers().get(1).getScore() >= GOAL) {
            setCompleted();
        }
    }

    @Override
    protected void broadcast() {
        sendState(getPlayers().get(0));
        sendState(getPlayers().get(1));
    }

    private void sendState(Player<ScoreRace> player) {
        player.write(GameState.of(
                out,
                getGameTickCounter(),
                getTickCounter(),
                player.getScore(),
                getOtherPlayer(player).getScore()));
    }

    private static void chat(Player<ScoreRace> sender, Chat chat) {
        if (!sender.isPaused()) {
            sender.passthrough(chat);
        }
    }

    private static final class AddPoints implements MessageHandler<Player<ScoreRace>, PlayerInput> {
        @Override
        public boolean validate(Player<ScoreRace> player, PlayerInput input) {
            long score = (long) player.getScore() + input.newScore();
            // A pause refuses it anyway, but a recording from before that rule relies on this.
            return !player.getGame().isGamePaused() && input.newScore() <= MOST_POINTS && score >= 0 && score <= GOAL;
        }

        @Override
        public void on(Player<ScoreRace> player, PlayerInput input) {
            player.setScore(player.getScore() + input.newScore());
        }
    }
}
