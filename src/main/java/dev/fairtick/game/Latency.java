package dev.fairtick.game;

import java.time.Duration;
import java.util.Optional;

/**
 * What the server made of one player's distance, over the ticks of a match. Immutable. Only the library implements it, so
 * it can gain methods.
 */
public interface Latency {
    /** The least that the server took the round trip to be. Empty if the client never let it be measured. */
    Optional<Duration> getShortestRoundTrip();

    /** The mean over the ticks in which it was known. */
    Optional<Duration> getMeanRoundTrip();

    /** The most that the server took it to be. */
    Optional<Duration> getLongestRoundTrip();

    /** For how long the player's input was held on average: see {@link GameType.Builder#equalize}. */
    Duration getMeanDelay();

    /** The longest such hold. */
    Duration getLongestDelay();
}
