package dev.fairtick.internal.store;

/**
 * That a user is in a match which the host or the lobby has created.
 *
 * @param token what their client connects with. It is empty once the match has ended without their fault before they played,
 *     and {@link #PENDING} while the host is asked.
 * @param queue the one that may fill the match's free seats, or empty
 */
public record Booking(long userId, String matchId, String token, String queue, int team, long rating) {
    public static final String PENDING = "-";

    public boolean isPending() {
        return token.equals(PENDING);
    }

    public boolean isLetDown() {
        return token.isEmpty();
    }

    public Booking letDown() {
        return new Booking(userId, matchId, "", "", team, rating);
    }

    /** Without the token. */
    @Override
    public String toString() {
        return "user " + userId + (isLetDown() ? " let down in " : " in ") + matchId;
    }
}
