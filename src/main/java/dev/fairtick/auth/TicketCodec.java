package dev.fairtick.auth;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.format.TicketBody;
import dev.fairtick.internal.format.TicketSeat;
import dev.fairtick.internal.wire.Parameters;
import dev.fairtick.internal.wire.TableShape;
import dev.fairtick.internal.wire.Verifier;
import java.nio.ByteBuffer;
import java.time.Instant;

/** A ticket to and from the table of schemas/ticket.fbs. */
final class TicketCodec {
    private static final int FORMAT_VERSION = 1;
    private static final TableShape SHAPE = TableShape.require(TicketBody.class, TicketBody.class);

    private TicketCodec() {}

    static byte[] encode(Ticket ticket) {
        FlatBufferBuilder out = new FlatBufferBuilder(256);
        int[] seats = ticket.getRoster().stream()
                .mapToInt(user -> TicketSeat.createTicketSeat(out, user, ticket.getTeam(user)))
                .toArray();
        out.finish(TicketBody.createTicketBody(
                out,
                FORMAT_VERSION,
                out.createString(ticket.getMatchId()),
                ticket.getUserId(),
                out.createVectorOfTables(seats),
                ticket.getIssuedAt().toEpochMilli(),
                ticket.getExpiresAt().toEpochMilli(),
                Parameters.write(out, ticket.getParameters()),
                ticket.getGameType().map(out::createString).orElse(0),
                ticket.getServer().map(out::createString).orElse(0),
                ticket.isSpectator()));
        return out.sizedByteArray();
    }

    static Ticket decode(byte[] bytes) {
        if (!new Verifier().accepts(SHAPE, bytes, 0, bytes.length)) {
            throw new RejectedException(RejectReason.BAD_TICKET, "The ticket's body is not a TicketBody");
        }
        TicketBody body = TicketBody.getRootAsTicketBody(ByteBuffer.wrap(bytes));
        if (body.formatVersion() != FORMAT_VERSION) {
            throw new RejectedException(
                    RejectReason.BAD_TICKET,
                    "The ticket has format version " + body.formatVersion() + "; this server reads " + FORMAT_VERSION);
        }
        try {
            return read(body);
        } catch (IllegalArgumentException e) {
            throw new RejectedException(RejectReason.BAD_TICKET, String.valueOf(e.getMessage()));
        }
    }

    private static Ticket read(TicketBody body) {
        Ticket.Builder ticket = Ticket.builder(body.matchId(), body.userId())
                .issuedAt(Instant.ofEpochMilli(body.issuedAt()))
                .expiresAt(Instant.ofEpochMilli(body.expiresAt()));
        for (int i = 0; i < body.rosterLength(); i++) {
            ticket.team(body.roster(i).team(), body.roster(i).userId());
        }
        Parameters.read(body.parametersLength(), body::parameters).forEach(ticket::parameter);
        if (body.gameType() != null) {
            ticket.gameType(body.gameType());
        }
        if (body.server() != null) {
            ticket.server(body.server());
        }
        return (body.spectator() ? ticket.spectator() : ticket).build();
    }
}
