package dev.fairtick.internal.tick;

import dev.fairtick.internal.spi.WorldState;

/** Where a tick's events come from: the clients and the host, or the journal. */
public interface Events {
    /** Settles how many of each client's messages the tick has, before any of the game's code runs. */
    void close();

    /** Calls {@link TickRunner#play} for one at a time, since a live ruling depends on the events before it. */
    void play();

    /** What the game is to see of the world in this tick. */
    WorldState world();
}
