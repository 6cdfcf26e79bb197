package dev.fairtick.client;

import dev.fairtick.TestServer;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import dev.fairtick.game.Responder;
import dev.fairtick.protocol.Chat;
import dev.fairtick.support.Messages;

/**
 * The game of the relay trials, for one player. Each side sends numbered Chat messages. The server checks the client's,
 * and ends its own run with -1 when told to. The client then sends -1 too, and the match ends with the server's count
 * of the client's messages as the score. Each tick also has a large Note, whose text the clients can work out from its
 * number. A Chat of -2 is a request, which gets its own number: as the reason for a refusal if that divides by three.
 */
final class Ledger extends Game<Player<Ledger>> {
    private static final int WRAP = 30_000;

    private final MessageBuilder out = new MessageBuilder();
    private int sent;
    private int received;
    private int requests;
    private boolean stopped;

    static GameType<Ledger> type() {
        return TestServer.quick(GameType.<Ledger, Player<Ledger>>builder(Ledger::new, Player::new)
                .name("ledger")
                .players(1, 2)
                .replaceable(State.class)
                .replaceable(Note.class)
                .on(Chat.class, (player, chat) -> player.getGame().take(player, chat.chatId())));
    }

    @Override
    protected void broadcast() {
        if (!stopped && !isGamePaused()) {
            for (int i = 0; i < 10; i++) {
                writeToAll(Messages.chat(sent++ % WRAP));
            }
        }
        writeToAll(Messages.note(getTickCounter(), textOf(getTickCounter())));
        writeToAll(out.end(State.createState(out, State.OPCODE, getGameTickCounter(), getTickCounter(), received)));
    }

    @Override
    protected String onHostMessage(String message) {
        stopped = true;
        writeToAll(Messages.chat(-1));
        return Integer.toString(sent);
    }

    /** Larger than a datagram. A little of it changes in each tick, and most of it in every 64th. */
    static String textOf(int number) {
        char[] text = new char[1_500];
        for (int at = 0; at < text.length; at++) {
            text[at] = (char) ('a' + ((number + at) / 100 + number / 64 * (at % 7)) % 26);
        }
        return new String(text);
    }

    private void take(Player<Ledger> player, int number) {
        if (number == -2 && requests % 3 == 0) {
            Responder.of(player).refuse("no " + requests++);
        } else if (number == -2) {
            Responder.of(player).reply(Messages.chat(requests++));
        } else if (number == -1) {
            getPlayers().get(0).setScore(received);
            setCompleted();
        } else if (number != received++ % WRAP) {
            throw new IllegalStateException("Got " + number + " as message " + (received - 1));
        }
    }
}
