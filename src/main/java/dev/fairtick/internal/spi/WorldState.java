package dev.fairtick.internal.spi;

/** The hosting server at one moment. */
public record WorldState(int matches, int players, boolean draining) {}
