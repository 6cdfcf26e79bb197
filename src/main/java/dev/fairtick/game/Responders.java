package dev.fairtick.game;

import dev.fairtick.internal.control.RefusalCode;
import org.jspecify.annotations.Nullable;

/** Sees to it that the message which is being handled gets one answer, if it was a request. */
final class Responders {
    private final MessageWriter writer;
    private @Nullable Player<?> sender;

    /** Made only for a handler that asks for it, so that ordinary input allocates nothing. */
    private @Nullable Responder current;

    private long id;
    private short refusal;

    Responders(MessageWriter writer) {
        this.writer = writer;
    }

    /** The code is the one that a refusal would have. */
    void begin(Player<?> from, long request, short refusalCode) {
        sender = from;
        id = request;
        refusal = refusalCode;
    }

    Responder of(Player<?> player) {
        if (player != sender) {
            throw new IllegalStateException(
                    "Responder.of works only in a handler of that player's message. To answer later, keep what defer() returns");
        }
        if (current == null) {
            current = new Responder(player, writer, id, refusal);
        }
        return current;
    }

    /** Returns whether the message counts as taken, which it does not if its handler has refused it. */
    boolean answerIfOpen(int seat, boolean taken) {
        if (current == null || current.isLeftOpen()) {
            writer.replyEmpty(seat, id, taken ? RefusalCode.NONE : refusal, "");
        }
        return taken && (current == null || !current.hasRefused);
    }

    void end() {
        sender = null;
        current = null;
    }
}
