package dev.fairtick.auth;

import dev.fairtick.internal.spi.AddressedLogin;
import dev.fairtick.internal.util.Check;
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
     * limit, refuses with {@link RejectReason#AUTH_UNAVAILABLE}. The server itself checks the ticket's expiry, its
     * server, and that it names the login's user and match. Set its {@code issuedAt} to when the match was made: by that
     * the server tells a match that it may have played before a restart.
     */
    CompletionStage<Ticket> authenticate(Login login);

    /**
     * This authenticator, on the server of this name. A ticket must then be {@linkplain Ticket.Builder#server bound} to
     * it, or with a journal, be another server's for a match that has begun. A server with no name starts no match for
     * a bound ticket.
     */
    default Authenticator onServer(String name) {
        Check.name("a server's name", name);
        return login -> {
            if (login instanceof AddressedLogin addressed) {
                addressed.setServerName(name);
            }
            return authenticate(login);
        };
    }

    /**
     * For a server whose matches all come from {@code createMatch}. Their tokens need no authenticator, and it refuses
     * all others.
     */
    static Authenticator createdMatchesOnly() {
        return login -> CompletableFuture.failedFuture(new RejectedException(
                RejectReason.BAD_TICKET, "This server takes only the tokens of matches that it has created"));
    }

    /** For development only: believes every client, so anyone can take anyone's seat. The first to come are seated. */
    static Authenticator insecureAcceptAll() {
        return login -> CompletableFuture.completedFuture(
                Ticket.builder(login.getMatchId(), login.getUserId()).build());
    }
}
