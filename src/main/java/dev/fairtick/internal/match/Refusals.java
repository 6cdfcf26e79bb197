package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Verifier;
import org.jspecify.annotations.Nullable;

/** Refusals that more than one layer gives, in one wording. */
public final class Refusals {
    private Refusals() {}

    /** With no type, the message is no table at all. */
    public static RejectedException malformed(@Nullable MessageType<?> type, Verifier verifier) {
        String field = verifier.badField().isEmpty()
                ? ""
                : ": the field '" + verifier.badField() + "' is damaged, or required and missing";
        return new RejectedException(
                RejectReason.MALFORMED_MESSAGE,
                type == null
                        ? "The message is not a FlatBuffers table"
                        : "The message is not a valid " + type.name() + field);
    }

    public static RejectedException tooLarge(long length, int limit) {
        return new RejectedException(
                RejectReason.MESSAGE_TOO_LARGE, "A message of " + length + " bytes is over the limit of " + limit);
    }

    static RejectedException expired() {
        return new RejectedException(RejectReason.TICKET_EXPIRED, "The ticket has expired");
    }

    static RejectedException noSeat() {
        return new RejectedException(RejectReason.NO_SEAT, "The match has no seat for this user");
    }
}
