package dev.fairtick.internal.admin;

import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.Referee;
import dev.fairtick.internal.replay.Replayer;
import dev.fairtick.internal.spi.Scoresheet;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.SnapshotGap;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What each input of a replay has changed, and for how long it had been held, in bounded time and memory. */
final class Effects implements Replayer.Observer {
    private static final int MOST_ENTRIES = 2_000_000;
    private static final int MOST_KINDS = 20_000;
    private static final int MOST_CHANGES = 12;

    /** To compare a game's fields takes time for each of its objects, so after this long only the rest is compared. */
    private static final long FOR_FIELDS_NS = 2_000_000_000;

    /** With no fields compared, an input that shows no change may still have made one. */
    record Effect(int heldMs, List<String> changes, boolean hasFields) {}

    private record Tally(long userId, String name) {}

    private final Map<Effect, Integer> numbers = new HashMap<>();
    private final List<Effect> kinds = new ArrayList<>();
    private final Map<Long, Integer> heldMs = new HashMap<>();

    /** For each entry, 1 more than the number of its kind, or 0. */
    private final ByteQueue byEntry = new ByteQueue();

    private Map<Tally, Long> tallies = Map.of();
    private Map<String, Long> fields = Map.of();
    private long fieldsLeftNs = FOR_FIELDS_NS;
    private int messages;

    @Override
    public void onEntry(RecordingReader.Entry entry, Referee referee) {
        if (entry.event() == Event.LATENCY) {
            heldMs.put(entry.userId(), Bytes.getInt(entry.data(), Integer.BYTES) / 1_000);
        } else if (entry.event().isInput() && hasRoom()) {
            messages = 0;
            tallies = talliesOf(referee);
            fields = fieldsOf(referee, entry.userId());
        }
    }

    @Override
    public void onMessage(boolean toSpectator, long userId, byte[] message, int from, int length) {
        messages += toSpectator ? 0 : 1;
    }

    @Override
    public void onApplied(RecordingReader.Entry entry, Referee referee) {
        if (hasRoom()) {
            byEntry.putInt(entry.event().isInput() ? 1 + numberOf(effectOf(entry.userId(), referee)) : 0);
        }
    }

    /** Null for an entry that is no input, or that lies beyond the replay or the bounds. */
    @Nullable
    Effect of(int entry) {
        int kind = entry < byEntry.size() / Integer.BYTES
                ? Bytes.getInt(byEntry.array(), byEntry.head() + entry * Integer.BYTES)
                : 0;
        return kind == 0 ? null : kinds.get(kind - 1);
    }

    private boolean hasRoom() {
        return byEntry.size() < MOST_ENTRIES * Integer.BYTES && kinds.size() < MOST_KINDS;
    }

    private int numberOf(Effect effect) {
        return numbers.computeIfAbsent(effect, unknown -> {
            kinds.add(unknown);
            return kinds.size() - 1;
        });
    }

    private Effect effectOf(long sender, Referee referee) {
        List<String> changes = new ArrayList<>();
        talliesOf(referee).forEach((tally, now) -> {
            long more = now - tallies.getOrDefault(tally, 0L);
            if (more != 0) {
                changes.add(tally.name + whose(tally.userId, sender) + (more > 0 ? " +" : " ") + more);
            }
        });
        Map<String, Long> now = fields.isEmpty() ? fields : fieldsOf(referee, sender);
        now.forEach((field, hash) -> {
            if (!hash.equals(fields.get(field))) {
                changes.add(field);
            }
        });
        if (messages > 0) {
            changes.add(messages + (messages == 1 ? " message sent" : " messages sent"));
        }
        return new Effect(
                heldMs.getOrDefault(sender, 0),
                changes.size() <= MOST_CHANGES
                        ? List.copyOf(changes)
                        : Stream.concat(changes.stream().limit(MOST_CHANGES), Stream.of("and more"))
                                .toList(),
                !now.isEmpty());
    }

    private static String whose(long userId, long sender) {
        return userId == sender ? "" : userId == Scoresheet.THE_MATCH ? " of the match" : " of user " + userId;
    }

    private static Map<Tally, Long> talliesOf(Referee referee) {
        Map<Tally, Long> all = new LinkedHashMap<>();
        for (Seat seat : referee.seats()) {
            all.put(new Tally(seat.userId(), "score"), (long) seat.score());
            referee.figuresOf(seat.userId())
                    .forEach((name, value) -> all.put(new Tally(seat.userId(), "figure " + name), value));
        }
        referee.figuresOf(Scoresheet.THE_MATCH)
                .forEach((name, value) -> all.put(new Tally(Scoresheet.THE_MATCH, "figure " + name), value));
        return all;
    }

    /** Empty if they cannot be compared. */
    private Map<String, Long> fieldsOf(Referee referee, long sender) {
        long beganNs = System.nanoTime();
        try {
            return fieldsLeftNs > 0 ? referee.fingerprints(userId -> whose(userId, sender)) : Map.of();
        } catch (SnapshotGap outOfReach) {
            fieldsLeftNs = 0;
            return Map.of();
        } finally {
            fieldsLeftNs -= System.nanoTime() - beganNs;
        }
    }
}
