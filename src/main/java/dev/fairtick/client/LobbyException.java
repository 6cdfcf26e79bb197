package dev.fairtick.client;

/** The lobby has not done what was asked, or has taken the player out of a queue or a room. The message says why. */
public final class LobbyException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** In the order of the protocol's {@code LobbyCode}. More may follow. */
    public enum Reason {
        /** One that this release does not know. */
        UNKNOWN,
        /** The request makes no sense here. */
        INVALID,
        /** There is no such queue, room, game type or offer. */
        NOT_FOUND,
        /** The room is full, or the party too large for the queue. */
        FULL,
        /** Too many requests, or too many wrong codes. */
        RATE_LIMITED,
        /** The player is in a match. */
        IN_MATCH,
        /** The round trip is past the queue's limit. */
        TOO_FAR,
        /** Tell the player to update. */
        CLIENT_TOO_OLD,
        /** The host has refused the player, or only the room's owner may do that. */
        DENIED,
        /** The player did not accept a match in time. */
        NOT_ACCEPTED,
        /** The room's owner has put the player out. */
        KICKED,
        /** Someone has left the room, so the player must ask for a match again. */
        ROOM_CHANGED
    }

    /** Never null. */
    private final Reason reason;

    LobbyException(short code, String text) {
        super(text, null, false, false);
        reason = code > 0 && code < Reason.values().length ? Reason.values()[code] : Reason.UNKNOWN;
    }

    /** What kind of refusal it is. */
    public Reason getReason() {
        return reason;
    }
}
