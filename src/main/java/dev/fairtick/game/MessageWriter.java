package dev.fairtick.game;

import dev.fairtick.internal.control.RefusalCode;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Mistakes;
import dev.fairtick.internal.spi.Scrutiny;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.Sides;
import dev.fairtick.internal.wire.Opcodes;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Checks what a game writes, once per message, and hands it to each recipient. */
final class MessageWriter {
    private static final int NOBODY = -1;
    private static final int NOT_SENT = -1;
    private static final int NO_TEAM = 0;
    private static final byte[] NO_MESSAGE = {};

    /** Under lenient rules, only a handler's throw excused a message that was left unfinished. */
    boolean handlerHasThrown;

    private final MatchPort match;
    private final Quota quota;
    private final boolean lenient;

    MessageWriter(MatchPort match, Quota quota) {
        this.match = match;
        this.quota = quota;
        lenient = match.settings.isLenient();
    }

    /** Callers take this step themselves, so that the object which stands for the message never escapes. */
    Draft draftOf(MessageBuilder message) {
        return message.draftToWrite(lenient);
    }

    void to(int recipient, Draft message) {
        ByteBuffer data = bytesOf(message);
        int opcode = check(data.array(), data.position(), data.remaining());
        write(recipient, opcode, data.array(), data.position(), data.remaining());
    }

    /** With a request of 0, it is an ordinary write. */
    void reply(int seat, long request, Draft message) {
        if (request == 0) {
            to(seat, message);
            return;
        }
        ByteBuffer data = bytesOf(message);
        if (check(data.array(), data.position(), data.remaining()) != NOT_SENT) {
            match.reply(seat, request, RefusalCode.NONE, "", data.array(), data.position(), data.remaining());
        }
    }

    void replyEmpty(int seat, long request, short refusal, String text) {
        if (request != 0) {
            match.reply(seat, request, refusal, text, NO_MESSAGE, 0, 0);
        }
    }

    void toTeam(int team, Draft message) {
        if (team == NO_TEAM && !lenient && match.seats.size() > 1 && !Sides.haveTeams(match.seats)) {
            throw new IllegalStateException("writeToTeam would reach everyone, since the roster has no teams. Give the"
                    + " tickets teams from 1, or use player.write");
        }
        ByteBuffer data = bytesOf(message);
        int opcode = check(data.array(), data.position(), data.remaining());
        for (int seat = 0; seat < match.seats.size(); seat++) {
            if (match.seats.get(seat).team() == team) {
                write(seat, opcode, data.array(), data.position(), data.remaining());
            }
        }
    }

    void toAll(Draft message) {
        ByteBuffer data = bytesOf(message);
        toAllBut(NOBODY, data.array(), data.position(), data.remaining());
    }

    void toAllBut(int sender, byte[] message, int from, int length) {
        int opcode = check(message, from, length);
        for (int seat = 0; seat < match.seats.size(); seat++) {
            if (seat != sender) {
                write(seat, opcode, message, from, length);
            }
        }
        write(MatchPort.SPECTATORS, opcode, message, from, length);
    }

    private ByteBuffer bytesOf(Draft message) {
        ByteBuffer data = message.take();
        match.requireHook("Writing a message");
        String mistake = message.mistake();
        Scrutiny scrutiny = Scrutiny.current();
        if (lenient && message.followsUnfinished && !handlerHasThrown) {
            throw new IllegalStateException("The builder's last message was left unfinished");
        } else if (mistake != null
                && !lenient
                && Opcodes.isForGames(Opcodes.read(data.array(), data.position(), data.remaining()))) {
            // Any other opcode is refused next, by its number.
            throw new IllegalArgumentException(mistake);
        } else if (scrutiny != null
                && !scrutiny.accepts(Arrays.copyOfRange(data.array(), data.position(), data.limit()))) {
            match.output.noteMistake(Mistakes.STALE_OFFSET);
        }
        return data;
    }

    private void write(int recipient, int opcode, byte[] message, int from, int length) {
        if (opcode != NOT_SENT) {
            match.write(recipient, opcode, message, from, length);
        }
    }

    private int check(byte[] message, int from, int length) {
        int opcode = Opcodes.read(message, from, length);
        if (opcode == 0 || opcode == Opcodes.MALFORMED) {
            throw new IllegalArgumentException(
                    "The message has no opcode: build it with its class's of or finish method");
        }
        if (!Opcodes.isForGames(opcode)) {
            throw GameType.reserved("The message", opcode);
        }
        int limit = match.settings.get(Setting.MAX_MESSAGE_BYTES);
        if (length > limit && !quota.playersMayBeTheCause()) {
            throw new IllegalArgumentException("The message with opcode " + opcode + " is too large: " + length
                    + " bytes, over the game type's maxMessageBytes of " + limit + ". The classic framing carries "
                    + Settings.CLASSIC_MESSAGE_BYTES
                    + "; split the message, or raise the limit and use the other framings");
        }
        // The echo of a padded message. Merely dropping it would let a player hide a move.
        if (length > limit && quota.inputBytes > limit / 4) {
            match.seats.get(quota.actor.seat).putOutForInput();
            return NOT_SENT;
        }
        return opcode;
    }
}
