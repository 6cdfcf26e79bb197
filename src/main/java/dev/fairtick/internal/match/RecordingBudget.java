package dev.fairtick.internal.match;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** What each player may add to a match's recording, and all of an open match's players together. */
final class RecordingBudget {
    /** What a recording adds to an event's data. */
    private static final int OVERHEAD = 6;

    private final long perPlayer;
    private final long[] leftBySeat;
    /** A user who comes back goes on from here. */
    private final Map<Long, Long> leftByLeaver = new HashMap<>(0);

    private long spent;

    RecordingBudget(long perPlayer, int mostSeats) {
        // The greatest setting, and the default, stands for no limit.
        this.perPlayer = perPlayer == Integer.MAX_VALUE ? Long.MAX_VALUE / Settings.MAX_PLAYERS : perPlayer;
        leftBySeat = new long[mostSeats];
        Arrays.fill(leftBySeat, this.perPlayer);
    }

    /** Returns whether the event is within what its seat may add. */
    boolean charge(Event event, int seat, int length) {
        if (!event.isFromSeat() || event == Event.EXCUSED || event == Event.LATENCY) {
            return true;
        }
        spent += OVERHEAD + length;
        leftBySeat[seat] -= OVERHEAD + length;
        return leftBySeat[seat] >= 0;
    }

    /** The leaver is 0 for a new seat. */
    void onSeated(int seat, long leaver, long newcomer) {
        leftByLeaver.put(leaver, leftBySeat[seat]);
        leftBySeat[seat] = Objects.requireNonNullElse(leftByLeaver.remove(newcomer), perPlayer);
    }

    /** Whether the match has recorded as much as a full roster may. */
    boolean isSpent() {
        return spent >= perPlayer * leftBySeat.length;
    }

    void transfer(StateTransfer state) {
        state.passAll(leftBySeat);
        spent = state.pass(spent);
        for (long leaver : state.passEach(leftByLeaver.keySet(), 0L, state::pass)) {
            leftByLeaver.put(leaver, state.pass(leftByLeaver.getOrDefault(leaver, 0L)));
        }
    }
}
