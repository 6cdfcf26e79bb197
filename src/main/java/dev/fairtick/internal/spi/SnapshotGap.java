package dev.fairtick.internal.spi;

/** A snapshot cannot be trusted to hold all of a game's state. The message names a field, and is safe to log. */
public final class SnapshotGap extends RuntimeException {
    private static final long serialVersionUID = 1;

    private SnapshotGap(String what, String cure) {
        super(what + ". " + cure);
    }

    public SnapshotGap(String message) {
        this(message, "Save and restore it in snapshots(...), or make it transient if no result depends on it");
    }

    public static SnapshotGap ofAnotherBuild() {
        return new SnapshotGap("other code has taken it", "Only the whole match can show that the rules are the same");
    }
}
