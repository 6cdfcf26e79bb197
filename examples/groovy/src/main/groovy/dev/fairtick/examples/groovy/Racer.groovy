package dev.fairtick.examples.groovy

import dev.fairtick.game.Player
import groovy.transform.CompileStatic
import messages.GameState

/** One object for the whole match, however often its user reconnects. */
@CompileStatic
class Racer extends Player<Race> {
    void sendState() {
        Race race = getGame()
        write(GameState.of(race.out, race.gameTickCounter, race.tickCounter, score, race.getOtherPlayer(this).score))
    }
}
