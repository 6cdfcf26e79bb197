package dev.fairtick.internal.spi;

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

    public boolean has(long userId, String name) {
        return figures.getOrDefault(userId, Map.of()).containsKey(name);
    }

    /** The number of one user's figures, or of the match's. */
    public int countOf(long userId) {
        return figures.getOrDefault(userId, Map.of()).size();
    }

    /** The number of names in the whole match, if this one were used. */
    public int namesWith(String name) {
        return names.size() + (names.contains(name) ? 0 : 1);
    }

    public void set(long userId, String name, long value) {
        names.add(name);
        size += figures.computeIfAbsent(userId, user -> new TreeMap<>()).put(name, value) == null ? 1 : 0;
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
            for (int name : state.passEach(
                    own.stream()
                            .map(name -> Collections.binarySearch(known, name))
                            .toList(),
                    0,
                    state::pass)) {
                set(userId, known.get(name), state.pass(get(userId, known.get(name))));
            }
        }
    }
}
