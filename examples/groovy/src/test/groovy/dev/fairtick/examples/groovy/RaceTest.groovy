package dev.fairtick.examples.groovy

import static org.assertj.core.api.Assertions.catchIllegalArgumentException

import dev.fairtick.game.MessageBuilder
import dev.fairtick.game.Outcome
import dev.fairtick.protocol.Chat
import dev.fairtick.groovy.Scripts
import dev.fairtick.testing.TestMatch
import messages.GameState
import messages.PlayerInput
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.io.TempDir
import org.junit.jupiter.params.ParameterizedTest
import org.junit.jupiter.params.provider.ValueSource

class RaceTest {
    private final MessageBuilder out = new MessageBuilder()

    @TempDir
    File folder

    @Test
    void theScannedHandlerValidatesAndScores() {
        TestMatch<Race> match = start(new File('scripts/ChatHandler.groovy'))
        [6, -1, Integer.MIN_VALUE, 3].each { points -> add(match, points) }
        assert match.getPlayer(2).getLast(GameState).opponentScore() == 3
        20.times { add(match, 5) }
        assert !match.over
        add(match, 2)
        assert match.result.outcome == Outcome.COMPLETED
    }

    @Test
    void theScriptForwardsChatUnlessItsSenderIsPaused() {
        TestMatch<Race> match = start(new File('scripts/ChatHandler.groovy'))
        chat(match, 7)
        match.getPlayer(1).pause()
        match.step()
        chat(match, 8)
        assert match.getPlayer(2).getReceived(Chat)*.chatId() == [7 as short]
    }

    @Test
    void chatGoesOnInAnotherPlayersPauseAndScoringDoesNot() {
        TestMatch<Race> match = start(new File('scripts/ChatHandler.groovy'))
        match.getPlayer(2).pause()
        match.step(2)
        chat(match, 7)
        add(match, 3)
        assert match.getPlayer(2).getReceived(Chat)*.chatId() == [7 as short]
        assert match.game.players*.score == [0, 0]
    }

    @Test
    void aScriptThatIsNotInUtf8FailsTheStart() {
        File file = script('')
        file.setText('def on(Chat chat) { println "Caf\u00e9" }', 'windows-1252')
        assert catchIllegalArgumentException { start(file) }.message.contains('UTF-8')
    }

    @Test
    void aScriptMayKeepStateForItsPlayer() {
        TestMatch<Race> match = start(script('''@groovy.transform.Field int said = 10
                def on(Chat chat) { player.score = ++said }'''))
        2.times { chat(match, 1) }
        assert match.game.players*.score == [12, 0]
    }

    @ParameterizedTest
    @ValueSource(strings = [
            'def on(Chat chat) { player.passthru(chat) }',
            'def on(Chat chat) { playr.passthrough(chat) }',
            'def on(Chatt chat) { }',
            'def on(Chat chat) { ) }',
            '@groovy.transform.Field Closure validate = { false }; def on(Chat chat) { }',
            '@SuppressWarnings("x") def check = { false }; def on(Chat chat) { }',
            'class A { def player; def validate = { false }; def on(Chat chat) { } }',
            'println 1; def on(Chat chat) { }'])
    void aBadScriptIsReportedWithItsFileAndLine(String line) {
        File file = script(line)
        assert catchIllegalArgumentException { start(file) }.message.contains("$file: 2: ")
    }

    @Test
    void aMissingScriptOrAnIdleValidateFailsTheStart() {
        assert catchIllegalArgumentException { start(new File(folder, 'None.groovy')) }.message.contains('None.groovy')
        assert catchIllegalArgumentException { start(script('def validate(Chat chat) { true }')) }.message.contains('never be called')
    }

    @Test
    void aScriptHasOneHandlerAmongItsClasses() {
        String handler = 'class A { def player; def on(Chat chat) { } }'
        assert Scripts.compile(script("class Util { }; $handler").toURI().toURL(), Racer).name == 'A'
        File two = script("$handler; class B { def validate(Chat chat) { false } }")
        assert catchIllegalArgumentException { start(two) }.message.contains('A and B')
        assert catchIllegalArgumentException { start(script('')) }.message.endsWith('no method like on(Message)')
    }

    @Test
    void aScriptMayBeNamedAfterItsMessage() {
        TestMatch<Race> match = start(new File(folder, 'Chat.groovy').tap { setText(new File('scripts/ChatHandler.groovy').text) })
        chat(match, 7)
        assert match.getPlayer(2).getLast(Chat).chatId() == 7 as short
    }

    private static TestMatch<Race> start(File chatScript) {
        TestMatch<Race> match = TestMatch.builder(Race.rules(chatScript.toURI().toURL())).start()
        match.step()
        match
    }

    private File script(String body) {
        new File(folder, 'my chat.groovy').tap { setText("\uFEFFimport dev.fairtick.protocol.Chat\r\n$body\r\n", 'UTF-8') }
    }

    private void add(TestMatch<Race> match, int points) {
        match.getPlayer(1).send(PlayerInput.of(out, points))
        match.step()
    }

    private void chat(TestMatch<Race> match, int id) {
        match.getPlayer(1).send(Chat.of(out, id as short))
        match.step()
    }
}
