package example;

import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.Player;
import messages.Tap;

/** Uses the generated class, so that the build fails without it. */
public final class TapGame extends Game<Player<TapGame>> {
    public static final GameType<TapGame> TYPE = GameType.builder(TapGame::new, Player::new)
            .on(Tap.class, (player, tap) -> player.setScore(player.getScore() + 1))
            .build();
}
