package dev.fairtick.client;

import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A builder's settings at one moment. With no loop, a client has a thread of its own. */
record ClientPlan(
        Target target,
        List<Handlers.Subscription<?>> subscriptions,
        List<BiConsumer<SyncClient, ConnectionEvent>> listeners,
        @Nullable ClientLoop loop,
        int giveUpMs) {
    ClientPlan with(Target other) {
        return new ClientPlan(other, subscriptions, listeners, loop, giveUpMs);
    }
}
