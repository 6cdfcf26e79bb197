package dev.fairtick.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;

/** {@link Bookings} in PostgreSQL, as one server sees them. */
final class DatabaseBookings implements Bookings {
    /** Each change is to several users at once, so they take turns, and none can wait for another that waits for it. */
    private static final String IN_TURN = "SELECT pg_advisory_xact_lock(7377293604792460140); ";

    private static final String IS_LIVE = "(b.token <> '' AND (b.until IS NULL OR b.until > now())"
            + " AND EXISTS (SELECT FROM fairtick_matches m WHERE m.id = b.match AND m.summary IS NULL))";
    private static final String FORGOTTEN = "now() - interval '" + LET_DOWN_MS + " ms'";
    private static final String IS_OWN = "EXISTS (SELECT FROM fairtick_matches WHERE id = ? AND owner = ?)";
    private static final String SELECT =
            "SELECT user_id, match, token, queue, team, rating, until <= now() FROM fairtick_bookings b WHERE ";

    /** The link may have to be made ready first. */
    interface Calls {
        DatabaseLink get() throws IOException;
    }

    private final Calls calls;
    private final long server;

    DatabaseBookings(Calls calls, long server) {
        this.calls = calls;
        this.server = server;
    }

    /** A fence waits for the lock on this server's row, so whoever has the lobby next sees what this one has booked. */
    @Override
    public boolean add(List<Booking> all, boolean isNew, long lapseMs) throws IOException {
        Booking first = all.get(0);
        byte[] match = first.matchId().getBytes(UTF_8);
        Long[] users = all.stream().map(Booking::userId).toArray(Long[]::new);
        return !calls.get()
                .query(
                        IN_TURN + "INSERT INTO fairtick_bookings (user_id, token, team, rating, match, queue, until)"
                                + " SELECT *, ?, ?, now() + nullif(?, 0) * interval '1 ms' FROM unnest(?, ?, ?, ?)"
                                + " WHERE EXISTS (SELECT FROM fairtick_servers WHERE id = ? AND NOT fenced FOR SHARE)"
                                + " AND CASE WHEN ? THEN " + IS_OWN
                                + " ELSE EXISTS (SELECT FROM fairtick_bookings b WHERE match = ? AND " + IS_LIVE
                                + ") END"
                                + " AND NOT EXISTS (SELECT FROM fairtick_bookings b WHERE user_id = ANY (?) AND match <> ? AND "
                                + IS_LIVE + ")"
                                + " ON CONFLICT (user_id) DO UPDATE SET (token, team, rating, match, queue, until) ="
                                + " (excluded.token, excluded.team, excluded.rating, excluded.match, excluded.queue, excluded.until)"
                                + " RETURNING 1",
                        row -> true,
                        match,
                        first.queue(),
                        lapseMs,
                        users,
                        all.stream().map(Booking::token).toArray(String[]::new),
                        all.stream().map(booking -> (long) booking.team()).toArray(Long[]::new),
                        all.stream().map(Booking::rating).toArray(Long[]::new),
                        server,
                        isNew,
                        match,
                        server,
                        match,
                        users,
                        match)
                .isEmpty();
    }

    @Override
    public List<Booking> find(Collection<Long> userIds) throws IOException {
        return calls.get()
                .query(
                        SELECT + "user_id = ANY (?) AND (((token = '' OR until <= now()) AND until > " + FORGOTTEN
                                + ") OR " + IS_LIVE + ")",
                        DatabaseBookings::read,
                        (Object) userIds.toArray(Long[]::new));
    }

    @Override
    public List<Booking> ofOpenMatches(String queue, int seats) throws IOException {
        return calls.get()
                .query(
                        SELECT + IS_LIVE
                                + " AND match = ANY (ARRAY(SELECT match FROM fairtick_bookings b WHERE queue = ? AND queue <> '' AND "
                                + IS_LIVE + " GROUP BY match HAVING count(*) < ? ORDER BY count(*) DESC LIMIT ?))",
                        DatabaseBookings::read,
                        queue,
                        seats,
                        MOST_OPEN_MATCHES);
    }

    @Override
    public void keepOnly(String matchId, Collection<Long> userIds) throws IOException {
        byte[] match = matchId.getBytes(UTF_8);
        Long[] users = userIds.toArray(Long[]::new);
        calls.get()
                .update(
                        IN_TURN
                                + "DELETE FROM fairtick_bookings WHERE match = ? AND until IS NULL AND user_id <> ALL (?) AND "
                                + IS_OWN
                                + "; UPDATE fairtick_bookings SET until = NULL WHERE match = ? AND until > " + FORGOTTEN
                                + " AND token <> ''"
                                + " AND user_id = ANY (?) AND " + IS_OWN,
                        match,
                        users,
                        match,
                        server,
                        match,
                        users,
                        match,
                        server);
    }

    @Override
    public void end(String matchId, Collection<Long> userIds) throws IOException {
        byte[] match = matchId.getBytes(UTF_8);
        calls.get()
                .update(
                        IN_TURN + "DELETE FROM fairtick_bookings WHERE match = ? AND token <> '' AND user_id = ANY (?);"
                                + " UPDATE fairtick_bookings SET token = '', queue = '', until = now()"
                                + " WHERE match = ? AND token <> '' AND (until IS NULL OR until > now())",
                        match,
                        userIds.toArray(Long[]::new),
                        match);
    }

    /** It takes no turn, so that a fleet which books nobody pays nothing, and passes over rows that are being changed. */
    void tidy() throws IOException {
        calls.get()
                .update("DELETE FROM fairtick_bookings WHERE user_id = ANY (ARRAY(SELECT user_id FROM fairtick_bookings"
                        + " WHERE until < " + FORGOTTEN + " LIMIT 10000 FOR UPDATE SKIP LOCKED))");
    }

    private static Booking read(ResultSet row) throws SQLException {
        Booking booking = new Booking(
                row.getLong(1),
                new String(row.getBytes(2), UTF_8),
                row.getString(3),
                row.getString(4),
                row.getInt(5),
                row.getLong(6));
        return row.getBoolean(7) ? booking.letDown() : booking;
    }
}
