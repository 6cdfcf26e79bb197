package dev.fairtick.internal.spi;

import dev.fairtick.internal.wire.MessageBuffer;

/**
 * Every setting of a game type that shapes a match, with its default and its range. A match stores those that differ from
 * their defaults by name, so neither a name nor a default may ever change. A switch is 0 or 1.
 */
public enum Setting {
    TICK_NS(100_000_000, 1_000_000, 1_000_000_000),
    LEAST_PLAYERS(2, 1, Settings.MAX_PLAYERS),
    MOST_PLAYERS(2, 1, Settings.MAX_PLAYERS),
    /** Whether players can join while the match runs. */
    OPEN(false),
    FILL_TIMEOUT_MS(30_000, 1, 3_600_000),
    START_WITHOUT_NO_SHOWS(false),
    WARNING_MS(4_000, 1_000, 86_400_000),
    ALLOWANCE_MS(15_000, 0, 86_400_000),
    CUMULATIVE_ALLOWANCE(true),
    MAX_RECONNECTS(Integer.MAX_VALUE, 0, Integer.MAX_VALUE),
    MAX_APP_PAUSES(Integer.MAX_VALUE, 0, Integer.MAX_VALUE),
    MAX_CONNECTION_WARNINGS(Integer.MAX_VALUE, 0, Integer.MAX_VALUE),
    SAME_PAUSE_MS(1_000, 0, 86_400_000),
    ABORT_ON_DISCONNECT(true),
    FORFEIT_SCORE(0, Integer.MIN_VALUE, Integer.MAX_VALUE),
    LEAVERS_KEEP_SCORE(false),
    PAUSE_ON_ABSENCE(true),
    PROCESS_IN_PAUSES(false),
    END_ON_LEAVE(true),
    PUT_OUT_ON_THROW(true),
    /** 0 for no limit. */
    MAX_DURATION_MS(0, 0, Integer.MAX_VALUE),
    MAX_MESSAGE_BYTES(Settings.CLASSIC_MESSAGE_BYTES, 64, MessageBuffer.LARGEST_BYTES),
    PASSTHROUGH_BYTES_PER_SECOND(16 << 10, 1, Integer.MAX_VALUE),
    /** The longest hold of a player's input, or 0 for no equalising. */
    EQUALIZE_MS(0, 0, 500),
    /** 0 for no rewind. */
    REWIND_MS(0, 0, 2_000),
    DRAW_DELAY_MS(0, 0, 2_000),
    /** 0 where the type declares none. They are numbered from 1. */
    TEAMS(0, 0, Settings.MAX_PLAYERS),
    TEAM_SIZE(0, 0, Settings.MAX_PLAYERS),
    /** Whether the match ends once all sides but one have left. */
    LAST_SIDE_WINS(false),
    BOTS(false),
    SPECTATOR_DELAY_MS(0, 0, 120_000),
    OLDEST_CLIENT(0, 0, Short.MAX_VALUE),
    /** Of one match, and not of its type: how long it waits for its first player, or 0 if a ticket has begun it. */
    ARRIVAL_TIMEOUT_MS(0, 0, 86_400_000);

    public final int standard;
    public final int least;
    public final int most;

    Setting(boolean standard) {
        this(standard ? 1 : 0, 0, 1);
    }

    Setting(int standard, int least, int most) {
        this.standard = standard;
        this.least = least;
        this.most = most;
    }
}
