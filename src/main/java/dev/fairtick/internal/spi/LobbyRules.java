package dev.fairtick.internal.spi;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A lobby as the host has set it. Its queues are in the order in which they were added. */
public record LobbyRules<I, H, P>(
        I identifier,
        List<QueueRules<P>> queues,
        boolean hasRooms,
        @Nullable H hook) {}
