package dev.fairtick.internal.journal;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.format.JournalJoin;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.wire.TableShape;
import org.jspecify.annotations.Nullable;

/** A login that was let in: all that it changed of the roster and of a session. The seat is given once for each player. */
public record Join(
        long userId,
        boolean spectator,
        @Nullable Entrant seat,
        long displaced,
        long issuedAtMillis,
        long expiresAtMillis,
        long ownIssuedAtMillis,
        ResumeRequest request,
        boolean resumed,
        boolean classic) {
    private static final TableShape SHAPE = TableShape.require(JournalJoin.class, JournalJoin.class);

    byte[] encode() {
        FlatBufferBuilder out = new FlatBufferBuilder(128);
        out.finish(JournalJoin.createJournalJoin(
                out,
                userId,
                spectator,
                seat == null ? 0 : seat.write(out),
                displaced,
                issuedAtMillis,
                expiresAtMillis,
                request.session(),
                request.received(),
                request.sent(),
                resumed,
                classic,
                request.tracksInputs(),
                ownIssuedAtMillis,
                request.patienceMs()));
        return out.sizedByteArray();
    }

    static Join decode(byte[] bytes) {
        JournalJoin join = JournalJoin.getRootAsJournalJoin(Format.verified(SHAPE, bytes));
        return new Join(
                join.userId(),
                join.spectator(),
                join.seat() == null ? null : Entrant.read(join.seat()),
                join.displaced(),
                join.issuedAt(),
                join.expiresAt(),
                join.ownIssuedAt(),
                new ResumeRequest(
                        join.session(),
                        join.received(),
                        join.sent(),
                        false,
                        join.tracksInputs(),
                        join.patienceMillis(),
                        null),
                join.resumed(),
                join.classic());
    }
}
