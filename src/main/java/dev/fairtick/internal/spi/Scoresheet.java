package dev.fairtick.internal.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.util.Check;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** The winners that a game has named, and its own figures. */
public final class Scoresheet {
    /** In place of a user id, for a figure of the whole match. */
    public static final long THE_MATCH = 0;

    private static final int MOST_NAMES = 32;

    private final Set<String> names = new TreeSet<>();
    private final Map<Long, Map<String, Long>> figures = new TreeMap<>();
    private List<Long> winners = List.of();
    private int size;

    public List<Long> winners() {
        return winners;
    }

    public void setWinners(List<Long> userIds) {
        winners = userIds.stream().distinct().toList();
    }

    /** A copy, sorted by name. */
    public Map<String, Long> figuresOf(long userId) {
        Map<String, Long> own = figures.get(userId);
        return own == null ? Map.of() : Collections.unmodifiableMap(new TreeMap<>(own));
    }

    public long get(long userId, String name) {
        return figures.getOrDefault(userId, Map.of()).getOrDefault(name, 0L);
    }

    /** Returns false, and sets nothing, for a name that the sheet cannot take. */
    public boolean set(long userId, String name, long value) {
        if (!names.contains(name)
                && (names.size() == MOST_NAMES
                        || name.isEmpty()
                        || name.length() > Check.MAX_NAME_CHARS
                        || !UTF_8.newEncoder().canEncode(name))) {
            return false;
        }
        names.add(name);
        size += figures.computeIfAbsent(userId, user -> new TreeMap<>()).put(name, value) == null ? 1 : 0;
        return true;
    }

    /** The number of figures. */
    public int size() {
        return size;
    }

    public void transfer(StateTransfer state) {
        winners = state.passEach(winners, 0L, state::pass);
        List<String> known = state.passEach(names, "", state::pass);
        for (long userId : state.passEach(figures.keySet(), 0L, state::pass)) {
            Set<String> own = figures.getOrDefault(userId, Map.of()).keySet();
            for (int name : state.passEach(own.stream().map(known::indexOf).toList(), 0, state::pass)) {
                set(userId, known.get(name), state.pass(get(userId, known.get(name))));
            }
        }
    }
}
