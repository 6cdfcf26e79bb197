package dev.fairtick.examples.groovy

import dev.fairtick.SyncConfig
import dev.fairtick.SyncServer
import dev.fairtick.Tls
import dev.fairtick.auth.Authenticator
import dev.fairtick.client.SyncClient
import dev.fairtick.examples.scorerace.Commands
import dev.fairtick.game.GameType
import dev.fairtick.game.MatchResult
import dev.fairtick.game.MessageBuilder
import dev.fairtick.game.Outcome
import dev.fairtick.protocol.Chat
import dev.fairtick.protocol.MatchSuccess
import groovy.transform.CompileStatic
import messages.GameState
import messages.PlayerInput
import picocli.CommandLine.Command
import picocli.CommandLine.Option

import java.util.concurrent.Callable
import java.util.concurrent.CompletableFuture
import java.util.concurrent.TimeUnit

/** Two bots greet each other and race, over TLS. */
@CompileStatic
@Command(name = 'examples/run groovy', mixinStandardHelpOptions = true)
class GroovyDemo implements Callable<Integer> {
    @Option(names = '--chat-script', description = 'A handler of Chat, in place of scripts/ChatHandler.groovy.')
    File chatScript

    static void main(String[] arguments) {
        Commands.run(new GroovyDemo(), arguments)
    }

    @Override
    Integer call() {
        MatchResult result = play(Race.rules(chatScript?.toURI()?.toURL() ?: GroovyDemo.getResource('/ChatHandler.groovy')))
        println "Result: $result.outcome after $result.ticks ticks"
        result.players.each { player -> println "  bot $player.userId scored $player.score" }
        result.outcome == Outcome.COMPLETED ? 0 : 1
    }

    private static MatchResult play(GameType<Race> rules) {
        Tls tls = Tls.selfSigned()
        CompletableFuture<MatchResult> result = new CompletableFuture<>()
        SyncConfig config = SyncConfig.builder(rules)
                .host('127.0.0.1')
                .port(0)
                .tls(tls)
                .authenticator(Authenticator.insecureAcceptAll())
                .onMatchOver { MatchResult over -> result.complete(over) }
                .build()
        try (SyncServer server = SyncServer.start(config);
             SyncClient slow = bot(server, tls, 1, 4);
             SyncClient quick = bot(server, tls, 2, 5)) {
            CompletableFuture.allOf(slow.whenOver(), quick.whenOver(), result).get(30, TimeUnit.SECONDS)
        }
        result.join()
    }

    private static SyncClient bot(SyncServer server, Tls tls, long userId, int pace) {
        MessageBuilder out = new MessageBuilder()
        SyncClient.builder('127.0.0.1', server.port)
                .pinnedKeys(tls.publicKeyString)
                .on(MatchSuccess) { SyncClient self, MatchSuccess start ->
                    self.send(Chat.of(out, (short) userId))
                }
                .on(Chat) { SyncClient self, Chat chat -> println "Bot $userId hears chat ${chat.chatId()}" }
                .on(GameState) { SyncClient self, GameState state ->
                    int points = Math.min(pace, Race.GOAL - state.playerScore())
                    self.send(PlayerInput.of(out, points))
                }
                .connect('groovy-demo', userId, 'any token')
    }
}
