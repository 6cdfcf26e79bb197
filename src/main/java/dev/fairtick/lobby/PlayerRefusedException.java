package dev.fairtick.lobby;

import java.util.Objects;

/** From {@link Lobby.MatchHook}: this player may not play. They leave the queue, and the others go back to it. */
public final class PlayerRefusedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** One of the match's players. */
    private final long userId;

    /** Creates a refusal. That player's client gets the text, such as "You have too few coins". */
    public PlayerRefusedException(long userId, String text) {
        super(Objects.requireNonNull(text, "text"), null, false, false);
        this.userId = userId;
    }

    /** Who is refused. */
    public long getUserId() {
        return userId;
    }
}
