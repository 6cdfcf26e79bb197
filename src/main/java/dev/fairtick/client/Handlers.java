package dev.fairtick.client;

import com.google.flatbuffers.Table;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Verifier;
import java.util.List;
import java.util.function.BiConsumer;
import org.slf4j.LoggerFactory;

/** An application's callbacks. One that throws is logged, and disturbs neither the connection nor the others. */
record Handlers(
        SyncClient client,
        List<Subscription<?>> subscriptions,
        List<BiConsumer<SyncClient, ConnectionEvent>> listeners) {
    record Subscription<M extends Table>(MessageType<M> type, BiConsumer<SyncClient, M> handler) {}

    void dispatch(int opcode, byte[] message, Verifier verifier) {
        for (Subscription<?> subscription : subscriptions) {
            if (subscription.type().opcode() == opcode) {
                deliver(subscription, message, verifier);
            }
        }
    }

    void fire(ConnectionEvent event) {
        listeners.forEach(listener -> call(listener, client, event));
    }

    static <M extends Table> M read(MessageType<M> type, byte[] message, Verifier verifier) {
        Refusals.requireWellFormed(type, verifier, message, 0, message.length);
        return type.read(message);
    }

    private <M extends Table> void deliver(Subscription<M> subscription, byte[] message, Verifier verifier) {
        try {
            call(subscription.handler(), client, read(subscription.type(), message, verifier));
        } catch (RejectedException malformed) {
            // It may be another player's, forwarded by a server that could not check it.
            LoggerFactory.getLogger(SyncClient.class).warn("Dropped a message: {}", malformed.getMessage());
        }
    }

    static <C, T> void call(BiConsumer<C, T> callback, C client, T argument) {
        try {
            callback.accept(client, argument);
        } catch (Throwable e) {
            LoggerFactory.getLogger(SyncClient.class).error("A client's callback threw", e);
        }
    }
}
