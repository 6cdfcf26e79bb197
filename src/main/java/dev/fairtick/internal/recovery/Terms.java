package dev.fairtick.internal.recovery;

/**
 * How a server treats the matches of its journal.
 *
 * @param build tells its code from any other
 */
public record Terms(boolean isShared, long graceNs, long parkingMs, long build) {}
