package dev.fairtick.client;

import dev.fairtick.internal.control.KeepAlive;

/** What one answered ping tells of the round trip and of the server's ticks. The tick is -1 before the match runs. */
record ServerClock(long roundTripNs, int tick, long tickAtNs, long inputDelayNs) {
    /** A ping is the client's clock in microseconds since {@code originNs}. */
    static ServerClock from(KeepAlive answer, long originNs, long nowNs) {
        long roundTripNs = Math.max(0, nowNs - originNs - 1_000 * (answer.pong() + answer.heldMicros()));
        return new ServerClock(
                roundTripNs,
                answer.nextTick(),
                nowNs - roundTripNs / 2 + 1_000L * answer.untilNextTickMicros(),
                1_000L * answer.inputDelayMicros());
    }

    double tickAt(long atNs, long tickNs) {
        return tick + (double) (atNs - tickAtNs) / tickNs;
    }
}
