package dev.fairtick.replay;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.util.Optional;

/** A game's message in a {@link Playback}. One that was written to many is there once for each player. Immutable. */
public final class PlayedMessage {
    /** Which way a message went. More may follow. */
    public enum Kind {
        /** From a player, and handled. */
        INPUT,
        /** From a player, and invalid or out of turn. */
        REFUSED_INPUT,
        /** From a player, and not handled, since an earlier event of that tick had ended the match. */
        LATE_INPUT,
        /** From the game to a player, perhaps as the reply to a request. */
        TO_PLAYER,
        /** From the game to one spectator, or with a user id of 0 to all. */
        TO_SPECTATOR
    }

    private final Kind kind;
    private final long userId;
    private final byte[] bytes;

    PlayedMessage(Kind kind, long userId, byte[] bytes) {
        this.kind = kind;
        this.userId = userId;
        this.bytes = bytes;
    }

    /** Which way it went. */
    public Kind getKind() {
        return kind;
    }

    /** The user who sent it, or to whom it was written. */
    public long getUserId() {
        return userId;
    }

    /** The opcode of its table. */
    public int getOpcode() {
        return Opcodes.read(bytes, 0, bytes.length);
    }

    /** A copy of the FlatBuffer, as a client would have it. */
    public byte[] getBytes() {
        return bytes.clone();
    }

    /** The message, if it is of this type. */
    public <M extends Table> Optional<M> as(Class<M> type) {
        MessageType<M> wanted = MessageType.of(type);
        return wanted.opcode() == getOpcode() ? Optional.of(wanted.read(getBytes())) : Optional.empty();
    }
}
