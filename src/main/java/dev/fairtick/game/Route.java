package dev.fairtick.game;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.wire.MessageType;

/** A registered handler with its message type. */
record Route<P extends Player<?>, M extends Table>(
        MessageType<M> type, MessageHandler<P, M> handler, boolean needsTurn, boolean runsInPauses) {

    @SuppressWarnings("unchecked") // The view came from this route's type.
    boolean dispatch(P player, boolean allowed, Table view) {
        M message = (M) view;
        if (allowed && handler.validate(player, message)) {
            handler.on(player, message);
            return true;
        }
        handler.onRefused(player, message);
        return false;
    }
}
