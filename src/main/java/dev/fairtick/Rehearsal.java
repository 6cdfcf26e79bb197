package dev.fairtick;

import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.Player;
import dev.fairtick.testing.TestMatch;

/** An empty match, played before the server listens, so that no real tick waits for the engine's classes to load. */
final class Rehearsal extends Game<Player<Rehearsal>> {
    static void play() {
        TestMatch<Rehearsal> match = TestMatch.builder(
                        GameType.builder(Rehearsal::new, Player::new).build())
                .start();
        match.getPlayer(1).drop();
        match.step();
        match.getPlayer(1).reconnect();
        match.getPlayer(1).forfeit();
        match.step();
    }
}
