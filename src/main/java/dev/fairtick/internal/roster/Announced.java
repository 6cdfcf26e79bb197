package dev.fairtick.internal.roster;

import dev.fairtick.internal.spi.StateTransfer;

/** What the others have been told of one player's presence. */
public final class Announced {
    /** As the notices tell it. Snapshots store the ordinal. */
    public enum Presence {
        HERE,
        PAUSED,
        SILENT,
        GONE,
        LEFT;

        public boolean isAway() {
            return this != HERE && this != LEFT;
        }
    }

    public Presence presence = Presence.HERE;
    /** What this tick is about to tell. */
    public Presence next = Presence.HERE;

    public short seconds;
    public long flickerUntilTick = -1;
    public int hiddenTicksLeft;
    public int lastHereTick;
    public boolean isBotPlaying;

    public void transfer(StateTransfer state) {
        presence = Presence.values()[state.pass(presence.ordinal())];
        next = presence;
        seconds = (short) state.pass(seconds);
        flickerUntilTick = state.pass(flickerUntilTick);
        hiddenTicksLeft = state.pass(hiddenTicksLeft);
        isBotPlaying = state.pass(isBotPlaying);
    }
}
