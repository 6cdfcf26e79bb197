package dev.fairtick.game;

import dev.fairtick.internal.spi.WorldState;

/** A read-only view of the hosting server in the current tick. What a game reads here is recorded, so it replays. */
public final class World {
    private final WorldState state;

    World(WorldState state) {
        this.state = state;
    }

    /** The number of matches that are waiting or running. */
    public int getMatchCount() {
        return state.matches();
    }

    /** The number of seats in running matches. */
    public int getPlayerCount() {
        return state.players();
    }

    /** Whether the server has stopped taking new matches. */
    public boolean isDraining() {
        return state.draining();
    }
}
