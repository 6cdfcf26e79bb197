package dev.fairtick.auth;

import java.util.Objects;

/** A refusal with its reason. An authenticator throws it to turn a player away, and the Java client reports it. */
public final class RejectedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Never null. */
    private final RejectReason reason;

    /** Creates a refusal. The text goes to the client and the log, so keep tokens out of it. */
    public RejectedException(RejectReason reason, String text) {
        // Refusals are routine, and an attacker can cause them at will: no stack trace.
        super(Objects.requireNonNull(text, "text"), null, false, false);
        this.reason = Objects.requireNonNull(reason, "reason");
    }

    /** Why the connection was refused. */
    public RejectReason getReason() {
        return reason;
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }

    @Override
    public String toString() {
        return getClass().getName() + ": " + reason + ": " + getMessage();
    }
}
