package dev.fairtick.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** A ticket is read or refused, whether the input is the token or a body that a faulty matchmaker has signed. */
public final class TicketFuzz {
    private static final byte[] KEY = new byte[32];
    private static final Tickets TICKETS = Tickets.withKeys(KEY);

    private TicketFuzz() {}

    static List<byte[]> samples() {
        String token = TICKETS.sign(Ticket.builder("m", 1)
                .team(1, 1, 2)
                .parameter("a", "b")
                .gameType("g")
                .server("s")
                .issuedAt(Instant.EPOCH)
                .build());
        return List.of(token.getBytes(UTF_8), Base64.getUrlDecoder().decode(token.split("\\.")[1]));
    }

    public static void fuzzerTestOneInput(byte[] input) throws GeneralSecurityException {
        passes(input);
    }

    static boolean passes(byte[] input) throws GeneralSecurityException {
        Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
        String body = "ft1." + base64.encodeToString(input);
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(KEY, "HmacSHA256"));
        return opens(new String(input, UTF_8))
                | opens(body + "." + base64.encodeToString(mac.doFinal(body.getBytes(UTF_8))));
    }

    private static boolean opens(String token) {
        try {
            Ticket ticket = TICKETS.verify(token);
            return ticket.getExpiresAt().toEpochMilli() >= 0;
        } catch (RejectedException refused) {
            return false;
        }
    }
}
