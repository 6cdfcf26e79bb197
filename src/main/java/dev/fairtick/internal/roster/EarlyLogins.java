package dev.fairtick.internal.roster;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** What has befallen logins whose match is not here yet, so that it counts for them once it is. */
final class EarlyLogins {
    /** Anyone can name a seat, so past this the one that was named longest ago is forgotten. */
    private static final int MOST = 10_000;

    private record Key(String matchId, long userId) {}

    private final Map<Key, Excuses.Logins> bySeat = new LinkedHashMap<>();

    Excuses.Logins of(String matchId, long userId) {
        Excuses.Logins logins = take(matchId, userId);
        bySeat.put(new Key(matchId, userId), logins);
        if (bySeat.size() > MOST) {
            bySeat.remove(bySeat.keySet().iterator().next());
        }
        return logins;
    }

    Excuses.Logins take(String matchId, long userId) {
        return Objects.requireNonNullElseGet(bySeat.remove(new Key(matchId, userId)), Excuses.Logins::new);
    }
}
