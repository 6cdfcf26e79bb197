package dev.fairtick.internal.lobby;

/** The answer to a request that has changed nothing. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** A LobbyCode of the protocol. */
    final short code;

    Refusal(short code, String text) {
        super(text, null, false, false);
        this.code = code;
    }
}
