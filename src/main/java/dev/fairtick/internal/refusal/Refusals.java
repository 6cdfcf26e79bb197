package dev.fairtick.internal.refusal;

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
        return tooLarge(length, limit, "the server's Limits.maxMessageBytes");
    }

    public static RejectedException tooLarge(long length, int limit, String setting) {
        return new RejectedException(
                RejectReason.MESSAGE_TOO_LARGE,
                "A message of " + length + " bytes is over the limit of " + limit + ", which is " + setting);
    }

    public static RejectedException moved(String address) {
        return new RejectedException(
                RejectReason.MOVED,
                address.isEmpty()
                        ? "The match goes on in another process: connect again"
                        : "The match is at " + address);
    }

    public static RejectedException full(String why) {
        return new RejectedException(RejectReason.SERVER_FULL, "The server " + why);
    }

    public static RejectedException journalUnavailable() {
        return new RejectedException(RejectReason.SERVER_FULL, "The server's journal is not keeping up");
    }

    public static RejectedException turnedAway() {
        return new RejectedException(RejectReason.DENIED, "The game has turned this player away");
    }

    public static RejectedException draining() {
        return new RejectedException(RejectReason.DRAINING, "The server is shutting down");
    }

    public static RejectedException tooOld(int version, int oldest) {
        return new RejectedException(
                RejectReason.CLIENT_TOO_OLD,
                "This client has version " + version + ", and the game needs " + oldest + " or later: update it");
    }

    public static RejectedException noSeat() {
        return new RejectedException(RejectReason.NO_SEAT, "The match has no seat for this user");
    }

    public static RejectedException tooManyFromAddress() {
        return new RejectedException(
                RejectReason.TOO_MANY_CONNECTIONS,
                "This address has as many connections as maxConnectionsPerAddress allows");
    }

    public static void requireWellFormed(MessageType<?> type, Verifier verifier, byte[] bytes, int from, int length) {
        if (!type.verify(verifier, bytes, from, length)) {
            throw malformed(type, verifier);
        }
    }
}
