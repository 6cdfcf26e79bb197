package dev.fairtick.auth;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/**
 * Decides who may join which match. {@link Tickets#authenticator} is the built-in one; write another to call a
 * studio's own service.
 */
@FunctionalInterface
public interface Authenticator {
    /**
     * Checks a login, on one of several worker threads, for first joins and reconnects alike.
     *
     * <p>To refuse, throw or fail with a {@link RejectedException}. Any other failure, or no answer within the time
     * limit, refuses with {@link RejectReason#AUTH_UNAVAILABLE}. The server itself checks the ticket's expiry, and
     * that it names the login's user and match. A server remembers only so many finished matches, so set the ticket's
     * {@code issuedAt} to when the match was made, or refuse a match that is over.
     */
    CompletionStage<Ticket> authenticate(Login login);

    /** For development only: believes every client, so anyone can take anyone's seat. The first to come are seated. */
    static Authenticator insecureAcceptAll() {
        return login -> CompletableFuture.completedFuture(
                Ticket.builder(login.getMatchId(), login.getUserId()).build());
    }
}
