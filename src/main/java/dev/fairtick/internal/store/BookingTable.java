package dev.fairtick.internal.store;

import java.io.IOException;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** {@link Bookings} in memory, for one server. */
public class BookingTable implements Bookings {
    static final long NEVER = Long.MAX_VALUE;

    /** At that time it lapses, or has let its user down. With 0 it stands for none. */
    record Row(Booking booking, long untilMillis) {}

    private final LongSupplier epochMillis;
    private final Predicate<String> hasJournal;
    private final Map<Long, Row> byUser = new HashMap<>();
    private final Map<String, Map<Long, Row>> byMatch = new LinkedHashMap<>();
    private int sizeAtTidying;

    /** The predicate says of a match's id whether it is still there. */
    public BookingTable(LongSupplier epochMillis, Predicate<String> hasJournal) {
        this.epochMillis = epochMillis;
        this.hasJournal = hasJournal;
    }

    @Override
    public boolean add(List<Booking> all, boolean isNew, long lapseMs) throws IOException {
        String matchId = all.get(0).matchId();
        if (!(isNew ? hasJournal.test(matchId) : liveIn(matchId).findAny().isPresent())
                || all.stream()
                        .map(booking -> byUser.get(booking.userId()))
                        .anyMatch(row -> row != null
                                && isLive(row)
                                && !row.booking.matchId().equals(matchId))) {
            return false;
        }
        long untilMillis = lapseMs == 0 ? NEVER : epochMillis.getAsLong() + lapseMs;
        change(all.stream().map(booking -> new Row(booking, untilMillis)).toList());
        return true;
    }

    @Override
    public List<Booking> find(Collection<Long> userIds) {
        return userIds.stream()
                .map(byUser::get)
                .filter(row -> row != null && counts(row))
                .map(row -> isLive(row) ? row.booking : row.booking.letDown())
                .toList();
    }

    @Override
    public List<Booking> ofOpenMatches(String queue, int seats) {
        return byMatch.entrySet().stream()
                .filter(match -> match.getValue().values().stream()
                        .anyMatch(row -> row.booking.queue().equals(queue)))
                .map(match -> liveIn(match.getKey()).map(Row::booking).toList())
                .filter(match -> match.size() < seats)
                .sorted(Comparator.comparingInt(match -> -match.size()))
                .limit(MOST_OPEN_MATCHES)
                .flatMap(List::stream)
                .toList();
    }

    @Override
    public void keepOnly(String matchId, Collection<Long> userIds) throws IOException {
        change(byMatch.getOrDefault(matchId, Map.of()).values().stream()
                .filter(row -> !row.booking.isLetDown() && row.untilMillis > epochMillis.getAsLong() - LET_DOWN_MS)
                .filter(row -> userIds.contains(row.booking.userId()) != (row.untilMillis == NEVER))
                .map(row -> new Row(row.booking, row.untilMillis == NEVER ? 0 : NEVER))
                .toList());
    }

    @Override
    public void end(String matchId, Collection<Long> userIds) throws IOException {
        long nowMillis = epochMillis.getAsLong();
        change(byMatch.getOrDefault(matchId, Map.of()).values().stream()
                .filter(row -> !row.booking.isLetDown()
                        && (row.untilMillis > nowMillis || userIds.contains(row.booking.userId())))
                .map(row -> new Row(row.booking.letDown(), userIds.contains(row.booking.userId()) ? 0 : nowMillis))
                .toList());
    }

    /** Comes before the change takes effect. */
    void store(List<Row> changed) throws IOException {}

    /** All that count. */
    final List<Row> rows() {
        return byUser.values().stream().filter(this::counts).toList();
    }

    final int size() {
        return byUser.size();
    }

    final void put(Row row) {
        long userId = row.booking.userId();
        Row before = byUser.remove(userId);
        if (before != null) {
            byMatch.computeIfPresent(
                    before.booking.matchId(),
                    (id, rows) -> rows.remove(userId) != null && rows.isEmpty() ? null : rows);
        }
        if (row.untilMillis > 0) {
            byUser.put(userId, row);
            byMatch.computeIfAbsent(row.booking.matchId(), id -> new LinkedHashMap<>())
                    .put(userId, row);
        }
    }

    private void change(List<Row> changed) throws IOException {
        if (!changed.isEmpty()) {
            store(changed);
            changed.forEach(this::put);
        }
        if (byUser.size() > 2 * sizeAtTidying) {
            byUser.values().stream()
                    .filter(row -> !counts(row) && row.untilMillis < epochMillis.getAsLong())
                    .toList()
                    .forEach(row -> put(new Row(row.booking, 0)));
            sizeAtTidying = byUser.size();
        }
    }

    private Stream<Row> liveIn(String matchId) {
        return byMatch.getOrDefault(matchId, Map.of()).values().stream().filter(this::isLive);
    }

    private boolean isLive(Row row) {
        return !hasLetDown(row) && hasJournal.test(row.booking.matchId());
    }

    private boolean counts(Row row) {
        return hasLetDown(row) ? row.untilMillis > epochMillis.getAsLong() - LET_DOWN_MS : isLive(row);
    }

    private boolean hasLetDown(Row row) {
        return row.booking.isLetDown() || row.untilMillis <= epochMillis.getAsLong();
    }
}
