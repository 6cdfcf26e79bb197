package dev.fairtick.internal.connection;

import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.util.Bounds;
import org.jspecify.annotations.Nullable;

/** What the connections of one server share. */
record ConnectionServices(
        Connections list,
        ClientAddresses addresses,
        ConnectionListener listener,
        Transports transports,
        Deltas.Encoder deltas,
        @Nullable DatagramServer datagrams,
        Bounds bounds,
        LoopClock clock,
        Stats stats,
        ConnectionLog log) {}
