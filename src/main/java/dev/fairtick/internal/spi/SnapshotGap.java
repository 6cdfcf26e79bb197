package dev.fairtick.internal.spi;

/** A snapshot cannot be trusted to hold all of a game's state. The message names a field, and is safe to log. */
public final class SnapshotGap extends RuntimeException {
    private static final long serialVersionUID = 1;

    public SnapshotGap(String message) {
        super(message + ". Save and restore it in snapshots(...), or make it transient if no result depends on it");
    }
}
