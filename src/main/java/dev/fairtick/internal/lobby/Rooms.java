package dev.fairtick.internal.lobby;

import dev.fairtick.internal.control.LobbyCode;
import dev.fairtick.internal.roster.Teams;
import dev.fairtick.internal.session.TokenBucket;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.Subscriber;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;

/** All rooms, by their codes. One goes with its last member. */
final class Rooms {
    /** Crockford's, which lacks the letters that pass for digits. */
    private static final String ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
    /** 40 bits: with 10,000 rooms, one guess in a hundred million is right. */
    private static final int CODE_LENGTH = 8;

    private static final int MOST_LISTED = 50;
    private static final int MOST_GUESSERS = 20_000;

    /** Longer than a client waits between two tries. */
    private static final long RETURNING_NS = 3_000_000_000L;

    private final RandomGenerator random;
    private final Map<String, Room> byCode = new LinkedHashMap<>();
    /** Those that are public and have a free seat, the oldest first. */
    private final Set<Room> listed = new LinkedHashSet<>();
    /** By user and by address, the latest last. */
    private final Map<Object, TokenBucket> wrongGuesses = new LinkedHashMap<>(16, 0.75f, true);

    private boolean hasRestored;
    private long firstRestoredAtNs;

    Rooms(RandomGenerator random) {
        this.random = random;
    }

    Collection<Room> all() {
        return byCode.values();
    }

    List<Room> listed() {
        return listed.stream()
                .filter(room -> !room.isInQueue())
                .limit(MOST_LISTED)
                .toList();
    }

    /** Someone must enter it at once. */
    Room create(String title, Rules game) {
        StringBuilder code = new StringBuilder();
        while (code.length() < CODE_LENGTH) {
            code.append(ALPHABET.charAt(random.nextInt(ALPHABET.length())));
        }
        return byCode.containsKey(code.toString()) ? create(title, game) : findOrCreate(code.toString(), title, game);
    }

    /** As {@link #create}. */
    Room findOrCreate(String code, String title, Rules game) {
        return byCode.computeIfAbsent(code, unused -> new Room(code, title, game));
    }

    void noteRestored(long nowNs) {
        firstRestoredAtNs = hasRestored ? firstRestoredAtNs : nowNs;
        hasRestored = true;
    }

    /** Whether members are still coming back from the last lobby, whose seats no newcomer should take. */
    boolean areReturning(long nowNs) {
        return hasRestored && nowNs - firstRestoredAtNs < RETURNING_NS;
    }

    /** Takes a code as people type it. It throws for one that is wrong, and for any from whoever has had too many wrong. */
    Room find(String typed, Visitor asker, long nowNs) {
        TokenBucket ofAddress = guessesOf(Subscriber.at(asker.address()), 1, 60);
        TokenBucket ofUser = guessesOf(asker.userId, 0.1, 5);
        if (!ofUser.take(1, nowNs) || !ofAddress.take(1, nowNs)) {
            throw new Refusal(LobbyCode.RATE_LIMITED, "Too many wrong codes: wait ten seconds");
        }
        Room room = byCode.get(typed.toUpperCase(Locale.ROOT)
                .replaceAll("[^\\p{Alnum}]", "")
                .replace('O', '0')
                .replaceAll("[IL]", "1"));
        if (room == null) {
            throw new Refusal(LobbyCode.NOT_FOUND, "No room has this code");
        }
        ofUser.refund(1);
        ofAddress.refund(1);
        return room;
    }

    /** They join its smallest team. */
    void enter(Room room, Visitor visitor) {
        visitor.team = new Teams(room.game.settings()).smallest(room.roster());
        visitor.room = room;
        room.members.add(visitor);
        file(room);
    }

    void leave(Visitor visitor) {
        Room room = visitor.room;
        visitor.room = null;
        visitor.team = 0;
        if (room != null) {
            room.members.remove(visitor);
            file(room);
        }
    }

    private void file(Room room) {
        if (room.members.isEmpty()) {
            byCode.remove(room.code);
        }
        if (room.members.isEmpty() || room.isFull() || room.title.isEmpty()) {
            listed.remove(room);
        } else {
            listed.add(room);
        }
    }

    private TokenBucket guessesOf(Object who, double perSecond, int burst) {
        if (wrongGuesses.size() >= MOST_GUESSERS) {
            wrongGuesses.remove(wrongGuesses.keySet().iterator().next());
        }
        return wrongGuesses.computeIfAbsent(who, first -> new TokenBucket(perSecond, burst));
    }
}
