package dev.fairtick.internal.spi;

/** A client runs no game, so nothing watches its builders. */
public final class BuilderWatch {
    private BuilderWatch() {}

    public static long ownerOfNewBuilder() {
        return 0;
    }

    public static void requireOwnedByReplay(long owner) {}

    public static void onOpcode(int opcode) {}
}
