package dev.fairtick.internal.spi;

/** The numbers of a queue. Most defaults depend on its game type. */
public enum QueueSetting {
    BOTS_AFTER_MS,
    FEWER_AFTER_MS,
    ACCEPT_MS,
    ROUND_TRIP_MS,
    RATING_GAP,
    MEETINGS,
    PARTY,
    POINTS_PER_SECOND
}
