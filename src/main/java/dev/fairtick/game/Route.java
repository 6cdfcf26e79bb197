package dev.fairtick.game;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.wire.MessageType;
import java.nio.ByteBuffer;

/** A registered handler with its message type. */
record Route<P extends Player<?>, M extends Table>(
        MessageType<M> type, MessageHandler<P, M> handler, boolean needsTurn) {
    @SuppressWarnings("unchecked") // The view came from this route's type.
    boolean dispatch(P player, boolean outOfTurn, Table view, ByteBuffer bytes) {
        type.point(view, bytes);
        M message = (M) view;
        if (!outOfTurn && handler.validate(player, message)) {
            handler.on(player, message);
            return true;
        }
        handler.onRefused(player, message);
        return false;
    }
}
