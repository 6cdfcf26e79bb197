package dev.fairtick.internal.store;

import java.io.IOException;
import java.util.Collection;
import java.util.List;

/**
 * Which user is in which created match, for all servers. A booking ends with its match's journal, if not before. Each
 * call blocks.
 */
public interface Bookings {
    /** For so long the lobby can learn that a match has let a user down. */
    long LET_DOWN_MS = 120_000;

    int MOST_OPEN_MATCHES = 100;

    /**
     * Books all of these users into their one match, or none of them if any is in another match.
     *
     * @param isNew whether the match must be this server's. If not, it must have another booking.
     * @param lapseMs the time after which they lapse, and so let their users down, unless they are {@linkplain
     *     #keepOnly kept}; or 0
     */
    boolean add(List<Booking> all, boolean isNew, long lapseMs) throws IOException;

    List<Booking> find(Collection<Long> userIds) throws IOException;

    /** Those of the fullest of this queue's matches that have fewer than so many. */
    List<Booking> ofOpenMatches(String queue, int seats) throws IOException;

    /**
     * For a match of this server: these bookings stand, even if they have just lapsed, and the others that would not,
     * end.
     */
    void keepOnly(String matchId, Collection<Long> userIds) throws IOException;

    /** The match is over. It has let down all but these users. */
    void end(String matchId, Collection<Long> userIds) throws IOException;
}
