package dev.fairtick.replay;

import dev.fairtick.fixture.Note;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.protocol.Chat;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.testing.TestMatch;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;

/** Matches that the first release decided otherwise than this one would. Its recordings of them are fixtures. */
final class OldRulings {
    /** What each is called, and what the first release made of it. */
    static final Map<String, Outcome> OUTCOMES = Map.of(
            "throw-after-forfeit", Outcome.GAME_ERROR,
            "questions", Outcome.GAME_ERROR,
            "echo", Outcome.GAME_ERROR,
            "turn-to-leaver", Outcome.GAME_ERROR,
            "unknown-field", Outcome.COMPLETED);

    private OldRulings() {}

    static GameType<Duel> type(String name) {
        return Duel.rules((hook, game) -> {
                    if (name.equals("throw-after-forfeit") && hook.equals("broadcast") && game.isForfeited()) {
                        throw new IllegalStateException("planned");
                    } else if (hook.equals("onPlayerLeft")) {
                        game.getTurns().start(0);
                        game.getTurns().giveTo(game.player(1));
                    }
                })
                .endOnLeave(!name.equals("turn-to-leaver"))
                .maxMessageBytes(200)
                .on(Chat.class, (player, chat) -> {
                    player.getGame().askHost("?", answer -> {}, failure -> {});
                    player.write(Messages.note(0, "x".repeat(chat.chatId())));
                })
                .build();
    }

    static MatchResult play(String name, Path recording) {
        TestMatch<Duel> match =
                TestMatch.builder(type(name)).recordTo(recording).start();
        switch (name) {
            case "questions" ->
                IntStream.range(0, 65).forEach(i -> match.getPlayer(1).send(Messages.chat(1)));
            case "echo" -> match.getPlayer(1).send(Messages.chat(300));
            case "unknown-field" -> {
                MessageBuilder out = new MessageBuilder();
                out.startTable(4);
                out.addInt(3, 77, 0);
                out.addShort(0, Note.OPCODE, 0);
                match.getPlayer(1).send(out.end(out.endTable()));
            }
            default -> match.getPlayer(1).forfeit();
        }
        try {
            match.step();
            if (!match.isOver()) {
                match.getPlayer(2).send(Messages.add(100));
                match.step();
            }
        } catch (IllegalStateException thrownByTheGame) {
            // The result tells.
        }
        return match.getResult();
    }
}
