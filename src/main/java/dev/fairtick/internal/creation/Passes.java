package dev.fairtick.internal.creation;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.internal.format.PassBody;
import dev.fairtick.internal.referee.Entrant;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Base64;
import java.util.function.Consumer;

/** The tokens of created matches. A pass is a ticket that only servers can read, and that begins no match. */
public final class Passes {
    private static final String PREFIX = "ftp.";

    private final Seal seal;

    public Passes(byte[] secret, Consumer<byte[]> chance) {
        seal = new Seal(secret, "pass", chance);
    }

    public static boolean isOne(String token) {
        return token.startsWith(PREFIX);
    }

    String issue(Order order, long digest, Entrant seat, long nowMillis, long validMs) {
        FlatBufferBuilder out = new FlatBufferBuilder(512);
        out.finish(PassBody.createPassBody(
                out,
                out.createString(order.matchId()),
                out.createString(order.rules().name()),
                seat.write(out),
                nowMillis,
                nowMillis + validMs,
                digest));
        return PREFIX + Base64.getUrlEncoder().withoutPadding().encodeToString(seal.close(out.sizedByteArray()));
    }

    boolean isFor(Order order, String token) {
        return open(token).order() == order.digest();
    }

    private PassBody open(String token) {
        String base64 = token.substring(PREFIX.length());
        ByteBuffer content = base64.matches("[\\w-]*") && base64.length() % 4 != 1
                ? seal.open(Base64.getUrlDecoder().decode(base64))
                : null;
        if (content == null) {
            throw new RejectedException(
                    RejectReason.BAD_TICKET,
                    "The token is from another fleet or journal, or from before the restart of a server that keeps none");
        }
        return PassBody.getRootAsPassBody(content);
    }

    /** Throws {@link RejectedException} unless a server with this secret has issued it. */
    public Ticket read(String token) {
        PassBody pass = open(token);
        Entrant seat = Entrant.read(pass.seat());
        Ticket.Builder ticket = Ticket.builder(pass.matchId(), seat.userId())
                .team(seat.team(), seat.userId())
                .gameType(pass.gameType())
                .issuedAt(Instant.ofEpochMilli(pass.issuedAt()))
                .expiresAt(Instant.ofEpochMilli(pass.expiresAt()));
        seat.parameters().forEach(ticket::parameter);
        return ticket.build();
    }
}
