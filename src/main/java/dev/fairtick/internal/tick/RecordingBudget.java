package dev.fairtick.internal.tick;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What each player may add to a match's recording, and all of an open match's players together. */
final class RecordingBudget {
    /** What a recording adds to an event's data. */
    private static final int OVERHEAD = 6;

    private final List<Member> players;
    private final long perPlayer;
    private final int mostSeats;

    /** A user who comes back goes on from here. */
    private final Map<Long, Long> spentByLeaver = new HashMap<>(0);

    private long spent;

    RecordingBudget(List<Member> players, long perPlayer, int mostSeats) {
        this.players = players;
        // The greatest setting, and the default, stands for no limit.
        this.perPlayer = perPlayer == Integer.MAX_VALUE ? Long.MAX_VALUE / Settings.MAX_PLAYERS : perPlayer;
        this.mostSeats = mostSeats;
    }

    boolean allows(Event event, int seat, int length) {
        return !counts(event) || players.get(seat).recordedBytes + OVERHEAD + length <= perPlayer;
    }

    void charge(Event event, int seat, int length) {
        if (counts(event)) {
            Member player = players.get(seat);
            spent += OVERHEAD + length;

            player.recordedBytes =
                    event == Event.OVER_RECORDING_LIMIT ? perPlayer : player.recordedBytes + OVERHEAD + length;
        }
    }

    void onSeated(@Nullable Member leaver, Member newcomer) {
        if (leaver != null) {
            spentByLeaver.put(leaver.userId, leaver.recordedBytes);
        }
        newcomer.recordedBytes = Objects.requireNonNullElse(spentByLeaver.remove(newcomer.userId), 0L);
    }

    /** Whether the match has recorded as much as a full roster may. */
    boolean isSpent() {
        return spent >= perPlayer * mostSeats;
    }

    void transfer(StateTransfer state) {
        for (Member player : players) {
            player.recordedBytes = state.pass(player.recordedBytes);
        }
        spent = state.pass(spent);
        for (long leaver : state.passEach(spentByLeaver.keySet(), 0L, state::pass)) {
            spentByLeaver.put(leaver, state.pass(spentByLeaver.getOrDefault(leaver, 0L)));
        }
    }

    private static boolean counts(Event event) {
        return event.isFromSeat() && event != Event.EXCUSED && event != Event.LATENCY && event != Event.BOT_INPUT;
    }
}
