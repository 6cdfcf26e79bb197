package dev.fairtick.examples.groovy

import dev.fairtick.game.Game
import dev.fairtick.game.GameType
import dev.fairtick.game.MessageBuilder
import dev.fairtick.protocol.Chat
import dev.fairtick.groovy.Scripts
import groovy.transform.CompileStatic
import messages.GameState

/** Score-race in the style of the Skillz SDK: the first player to reach the goal ends the match. */
@CompileStatic
class Race extends Game<Racer> {
    static final int GOAL = 100

    final MessageBuilder out = new MessageBuilder()

    static GameType<Race> rules(URL chatScript) {
        GameType.<Race, Racer> builder(Race::new, Racer::new)
                .handlersIn('dev.fairtick.examples.groovy.handlers')
                .handlers(Scripts.compile(chatScript, Racer))
                .alsoInPauses(Chat)
                .replaceable(GameState)
                .build()
    }

    @Override
    protected void process() {
        for (Racer racer : players) {
            if (racer.score >= GOAL) {
                setCompleted()
            }
        }
    }

    @Override
    protected void broadcast() {
        for (Racer racer : players) {
            racer.sendState()
        }
    }
}
