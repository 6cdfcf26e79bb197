package dev.fairtick.examples.groovy.handlers

import dev.fairtick.examples.groovy.Race
import dev.fairtick.examples.groovy.Racer
import groovy.transform.CompileStatic
import messages.PlayerInput

/** Found by the scan of its package. Each player has an instance. */
@CompileStatic
class PlayerInputHandler {
    private static final int MOST_POINTS = 5

    Racer player

    def validate(PlayerInput input) {
        int points = input.newScore()
        points >= -player.score && points <= Math.min(MOST_POINTS, Race.GOAL - player.score)
    }

    def on(PlayerInput input) {
        player.score += input.newScore()
    }
}
