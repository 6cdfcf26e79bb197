package dev.fairtick.internal.tick;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.wire.Bytes;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What each player may add to a match's recording, and all of an open match's players together. */
final class RecordingBudget {
    /** What a recording adds to an event's data. */
    private static final int OVERHEAD = 6;

    /** A message of a few numbers is no larger. */
    private static final int PLAIN_BYTES = 64;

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

    void charge(Event event, int seat, byte[] data, int from, int length) {
        if (counts(event)) {
            Member player = players.get(seat);
            spent += OVERHEAD + length;
            if (length > PLAIN_BYTES) {
                player.bulkBytes += length - PLAIN_BYTES;
                player.bulkSample = Bytes.getLong(data, from + length / 2);
            }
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

    /** The player whose input, beyond anyone else's, can make up much of this message, and shows in it. */
    @Nullable
    Member causeOf(byte[] message, int from, int length) {
        List<Member> heaviest = players.stream()
                .filter(player -> !player.session.isOver())
                .sorted(Comparator.comparingLong(player -> -player.bulkBytes))
                .toList();
        long usualBytes = heaviest.size() > 1 ? heaviest.get(1).bulkBytes : 0;
        return heaviest.stream()
                .limit(1)
                .filter(player -> player.bulkBytes - usualBytes >= length / 4)
                .filter(player -> IntStream.rangeClosed(from, from + length - Long.BYTES)
                        .anyMatch(at -> Bytes.getLong(message, at) == player.bulkSample))
                .findAny()
                .orElse(null);
    }

    /** Whether the match has recorded as much as a full roster may. */
    boolean isSpent() {
        return spent >= perPlayer * mostSeats;
    }

    void transfer(StateTransfer state) {
        for (Member player : players) {
            player.recordedBytes = state.pass(player.recordedBytes);
            player.bulkBytes = state.pass(player.bulkBytes);
            player.bulkSample = state.pass(player.bulkSample);
        }
        spent = state.pass(spent);
        for (long leaver : state.passEach(spentByLeaver.keySet(), 0L, state::pass)) {
            spentByLeaver.put(leaver, state.pass(spentByLeaver.getOrDefault(leaver, 0L)));
        }
    }

    private static boolean counts(Event event) {
        return event.isFromSeat() && event != Event.EXCUSED && event != Event.LATENCY;
    }
}
