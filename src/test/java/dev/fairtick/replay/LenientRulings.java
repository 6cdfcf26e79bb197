package dev.fairtick.replay;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.chat;
import static dev.fairtick.support.Messages.note;

import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Deprecating;
import dev.fairtick.fixture.Note;
import dev.fairtick.game.GameType;
import dev.fairtick.game.History;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import dev.fairtick.game.Scorecard;
import dev.fairtick.protocol.Chat;
import dev.fairtick.support.Blank;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;

/** Matches that the second release decided otherwise than this one would. Its recordings of them are fixtures. */
final class LenientRulings {
    static final List<String> NAMES = List.of(
            "pause",
            "timer-throw",
            "end-throw",
            "quitter",
            "cut-off",
            "hidden-move",
            "wrong-hand",
            "kept",
            "unfinished",
            "figures",
            "seed",
            "history",
            "no-teams",
            "deprecated");

    private LenientRulings() {}

    /** Each is set off by user 1's Chat, and shows in user 2's score or in the outcome. */
    static GameType<Blank> type(String name) {
        List<Chat> kept = new ArrayList<>();
        AtomicReference<History> history = new AtomicReference<>();
        return Blank.rules(Map.of(
                        "start",
                                game -> {
                                    kept.clear();
                                    history.set(new History(game, 1));
                                    history.get().set(0, 0);
                                    game.after(30, game::setCompleted);
                                },
                        "process",
                                game -> game.player(1).setScore(game.player(1).getScore() - 1),
                        "onGameOver",
                                game -> {
                                    Scorecard.of(game).setWinners(game.getPlayers());
                                    Objects.checkIndex(name.equals("end-throw") ? 1 : 0, 1);
                                }))
                .rewind(Duration.ofSeconds(1), Duration.ZERO)
                .on(
                        Note.class,
                        (player, note) -> player.setScore(player.getScore() + (player.passthrough(note) ? 1 : 100)))
                .on(Deprecating.class, Player::passthrough)
                .on(Chat.class, (player, chat) -> {
                    kept.add(chat);
                    history.get().set(0, 100);
                    act(name, player.getGame(), kept.get(0).chatId(), history.get());
                })
                .build();
    }

    private static void act(String name, Blank game, int firstChat, History history) {
        MessageBuilder out = game.out;
        switch (name) {
            case "timer-throw" -> game.after(1, () -> Objects.checkIndex(1, 1));
            case "kept" -> game.player(2).setScore(firstChat);
            case "history" -> game.player(2).setScore((int) history.get(0, 3));
            case "figures" ->
                IntStream.range(0, 40).forEach(i -> Scorecard.of(game).set("n" + i, i));
            case "no-teams" -> game.writeToTeam(0, add(1));
            case "seed" -> {
                game.getRandom().setSeed(1);
                game.player(2).setScore(game.getRandom().nextInt());
            }
            case "wrong-hand" -> {
                MessageBuilder first = out.end(Add.createAdd(out, Add.OPCODE, 7));
                out.end(Add.createAdd(out, Add.OPCODE, 12));
                game.player(1).write(first);
            }
            case "unfinished" -> {
                Add.startAdd(out);
                game.writeToAll(out.end(Add.createAdd(out, Add.OPCODE, 7)));
            }
            default -> {}
        }
    }

    static void play(String name, Path recording) {
        TestMatch<Blank> match =
                TestMatch.builder(type(name)).recordTo(recording).start();
        match.step(5);
        match.getPlayer(1).send(chat(1));
        match.getPlayer(1).send(chat(2));
        switch (name) {
            case "pause" -> {
                match.getPlayer(2).pause();
                match.step(5);
                match.getPlayer(2).send(add(9));
                match.step();
                match.getPlayer(2).resume();
            }
            case "quitter" -> match.getPlayer(1).forfeit();
            case "cut-off" -> List.of(match.getPlayer(1), match.getPlayer(2)).forEach(TestClient::drop);
            case "hidden-move" ->
                IntStream.range(0, 9).forEach(i -> match.getPlayer(2).send(note(i, "x".repeat(15_000))));
            case "deprecated" -> {
                MessageBuilder out = new MessageBuilder();
                out.startTable(2);
                out.addInt(1, 77, 0);
                out.addShort(0, Deprecating.OPCODE, 0);
                match.getPlayer(1).send(out.end(out.endTable()));
            }
            default -> {}
        }
        while (!match.isOver()) {
            try {
                match.step();
            } catch (IllegalStateException thrownByTheGame) {
                // The result tells.
            }
        }
    }
}
