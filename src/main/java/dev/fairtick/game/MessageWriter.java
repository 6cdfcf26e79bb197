package dev.fairtick.game;

import dev.fairtick.internal.control.RefusalCode;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Mistakes;
import dev.fairtick.internal.spi.Scrutiny;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.wire.Opcodes;
import java.nio.ByteBuffer;

/** Checks what a game writes, once per message, and hands it to each recipient. */
final class MessageWriter {
    private static final int NOBODY = -1;

    private static final int NOT_SENT = -1;
    private static final byte[] NO_MESSAGE = {};

    private final MatchPort match;
    private final Quota quota;

    MessageWriter(MatchPort match, Quota quota) {
        this.match = match;
        this.quota = quota;
    }

    void to(int recipient, MessageBuilder message) {
        ByteBuffer data = bytesOf(message);
        int length = message.offset();
        int from = data.capacity() - length;
        write(recipient, check(data.array(), from, length), data.array(), from, length);
    }

    /** With a request of 0, it is an ordinary write. */
    void reply(int seat, long request, MessageBuilder message) {
        if (request == 0) {
            to(seat, message);
            return;
        }
        ByteBuffer data = bytesOf(message);
        int from = data.capacity() - message.offset();
        if (check(data.array(), from, message.offset()) != NOT_SENT) {
            match.reply(seat, request, RefusalCode.NONE, "", data.array(), from, message.offset());
        }
    }

    void replyEmpty(int seat, long request, short refusal, String text) {
        if (request != 0) {
            match.reply(seat, request, refusal, text, NO_MESSAGE, 0, 0);
        }
    }

    void toTeam(int team, MessageBuilder message) {
        ByteBuffer data = bytesOf(message);
        int length = message.offset();
        int from = data.capacity() - length;
        int opcode = check(data.array(), from, length);
        for (int seat = 0; seat < match.seats().size(); seat++) {
            if (match.seats().get(seat).team() == team) {
                write(seat, opcode, data.array(), from, length);
            }
        }
    }

    void toAll(MessageBuilder message) {
        ByteBuffer data = bytesOf(message);
        toAllBut(NOBODY, data.array(), data.capacity() - message.offset(), message.offset());
    }

    void toAllBut(int sender, byte[] message, int from, int length) {
        int opcode = check(message, from, length);
        for (int seat = 0; seat < match.seats().size(); seat++) {
            if (seat != sender) {
                write(seat, opcode, message, from, length);
            }
        }
        write(MatchPort.SPECTATORS, opcode, message, from, length);
    }

    /** A message with a mistake still goes out, as it did in the matches that are on record. */
    private ByteBuffer bytesOf(MessageBuilder message) {
        ByteBuffer data = message.dataBuffer();
        match.requireHook("Writing a message");
        String mistake = message.mistake();
        Scrutiny scrutiny = Scrutiny.current();
        if (mistake != null) {
            match.noteMistake(mistake);
        } else if (scrutiny != null && !scrutiny.accepts(message.sizedByteArray())) {
            match.noteMistake(Mistakes.STALE_OFFSET);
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
            throw new IllegalArgumentException("The message has no opcode: pass its class's OPCODE as the first field");
        }
        if (!Opcodes.isForGames(opcode)) {
            throw GameType.reserved("The message", opcode);
        }
        int limit = match.settings().maxMessageBytes();
        if (length > limit && !quota.playersMayBeTheCause()) {
            throw new IllegalArgumentException("The message with opcode " + opcode + " is too large: " + length
                    + " bytes, over the game type's maxMessageBytes of " + limit + ". The classic framing carries "
                    + Settings.CLASSIC_MESSAGE_BYTES
                    + "; split the message, or raise the limit and use the other framings");
        }
        // The echo of a padded message. Merely dropping it would let a player hide a move.
        if (length > limit && quota.inputBytes > limit / 4) {
            match.seats().get(quota.actor.seat).putOutForInput();
            return NOT_SENT;
        }
        return opcode;
    }
}
