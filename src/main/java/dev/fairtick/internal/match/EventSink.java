package dev.fairtick.internal.match;

import dev.fairtick.internal.referee.Event;

/** Takes a tick's events in their final order. */
interface EventSink {
    void take(Event event, int seat, byte[] data, int from, int length);
}
