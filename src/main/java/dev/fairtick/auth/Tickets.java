package dev.fairtick.auth;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.fairtick.internal.util.Check;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.slf4j.LoggerFactory;

/**
 * Signs and checks tickets with HMAC-SHA256, under secret keys that the matchmaker and its servers share. Safe for any
 * thread.
 */
public final class Tickets {
    private static final String PREFIX = "ft1.";
    private static final String ALGORITHM = "HmacSHA256";
    private static final int SHORTEST_KEY_BYTES = 16;
    private static final int LONGEST_TOKEN_CHARS = 12_000;

    private volatile List<SecretKeySpec> keys;

    private Tickets(List<SecretKeySpec> keys) {
        this.keys = keys;
    }

    /**
     * Creates a signer and checker. A key has at least 16 bytes; use 32 random ones.
     *
     * @param signingKey signs, and is accepted
     * @param alsoAccepted keys that are on their way in or out
     */
    public static Tickets withKeys(byte[] signingKey, byte[]... alsoAccepted) {
        return new Tickets(keyRing(signingKey, alsoAccepted));
    }

    /**
     * Replaces the keys, also for authenticators that are in use. Keep a key accepted until the matches whose tickets
     * it signed are over, since a reconnect shows the ticket again.
     */
    public void rotateKeys(byte[] signingKey, byte[]... alsoAccepted) {
        keys = keyRing(signingKey, alsoAccepted);
    }

    /**
     * Returns the token that the bearer sends in Connect. It is safe in a URL.
     *
     * @throws IllegalArgumentException if a player's ticket has no roster, or its token would pass 12,000 characters
     */
    public String sign(Ticket ticket) {
        if (ticket.getRoster().isEmpty() && !ticket.isSpectator()) {
            throw new IllegalArgumentException(
                    "A signed ticket needs the match's roster, or for an open match its bearer alone: call roster or team");
        }
        Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
        String signed = PREFIX + base64.encodeToString(TicketCodec.encode(ticket));
        String token = signed + "." + base64.encodeToString(mac(keys.get(0), signed));
        Check.range("The length of a token", token.length(), 0, LONGEST_TOKEN_CHARS);
        return token;
    }

    /**
     * Checks a token's signature, though not its expiry, and reads it.
     *
     * @throws RejectedException if it is not a ticket that an accepted key signed
     */
    public Ticket verify(String token) {
        int dot = token.lastIndexOf('.');
        if (!token.startsWith(PREFIX) || dot < PREFIX.length() || token.length() > LONGEST_TOKEN_CHARS) {
            throw new RejectedException(RejectReason.BAD_TICKET, "The token is not a Fairtick ticket");
        }
        String signed = token.substring(0, dot);
        byte[] signature = decode(token.substring(dot + 1));
        if (keys.stream().noneMatch(key -> MessageDigest.isEqual(mac(key, signed), signature))) {
            throw new RejectedException(
                    RejectReason.BAD_TICKET, "The ticket's signature matches no key of this server");
        }
        Ticket ticket = TicketCodec.decode(decode(signed.substring(PREFIX.length())));
        if (ticket.getRoster().isEmpty() && !ticket.isSpectator()) {
            throw new RejectedException(RejectReason.BAD_TICKET, "The ticket has no roster");
        }
        return ticket;
    }

    /** An authenticator for tickets that name no server. */
    public Authenticator authenticator() {
        return login -> CompletableFuture.completedFuture(login.getToken()).thenApply(this::verify);
    }

    /**
     * An authenticator for tickets that name this server, so that no other server can start their match. A server with
     * a journal also takes another's tickets, for a match that has begun.
     */
    public Authenticator authenticator(String server) {
        return authenticator().onServer(server);
    }

    private static byte[] decode(String base64) {
        try {
            return Base64.getUrlDecoder().decode(base64);
        } catch (IllegalArgumentException e) {
            throw new RejectedException(RejectReason.BAD_TICKET, "The ticket is not in base64url");
        }
    }

    private static byte[] mac(SecretKeySpec key, String signed) {
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(key);
            return mac.doFinal(signed.getBytes(US_ASCII));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static List<SecretKeySpec> keyRing(byte[] signingKey, byte[][] alsoAccepted) {
        List<byte[]> all = new ArrayList<>(List.of(alsoAccepted));
        all.add(0, signingKey);
        if (all.stream().anyMatch(key -> key.length < SHORTEST_KEY_BYTES)) {
            throw new IllegalArgumentException("A ticket key needs at least " + SHORTEST_KEY_BYTES
                    + " bytes, or a player can guess it from a ticket. Make one with: openssl rand -hex 32");
        }
        all.forEach(key -> warnOfLineEnd(key, all));
        return all.stream().map(key -> new SecretKeySpec(key, ALGORITHM)).toList();
    }

    /** A file or a Kubernetes secret often ends in one, and the other side may well have dropped it. */
    private static void warnOfLineEnd(byte[] key, List<byte[]> all) {
        String text = new String(key, US_ASCII);
        byte[] trimmed = text.stripTrailing().getBytes(US_ASCII);
        if (text.matches("[\\p{Print}\\s]*[\\r\\n]")
                && all.stream().noneMatch(other -> Arrays.equals(other, trimmed))) {
            LoggerFactory.getLogger(Tickets.class)
                    .warn("A ticket key ends in a line end, which makes it another key than the same text without it."
                            + " Strip it, unless the matchmaker and all servers have it too");
        }
    }
}
