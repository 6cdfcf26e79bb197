package dev.fairtick.internal.spi;

/** What the test kit and replays beside a server must know of a game's builders. The Android client has its own. */
public final class BuilderWatch {
    private BuilderWatch() {}

    public static long ownerOfNewBuilder() {
        return Thread.currentThread() instanceof ReplayThread replay ? replay.ownerOfNewBuilder() : 0;
    }

    /**
     * A builder in a static field works on the loop alone, and the console's replay would spoil a live match's message
     * in it.
     */
    public static void requireOwnedByReplay(long owner) {
        if (Thread.currentThread() instanceof ReplayThread replay && replay.number != owner) {
            replay.metSharedBuilder = true;
            throw new IllegalStateException("This builder is not the replay's own");
        }
    }

    public static void onOpcode(int opcode) {
        Scrutiny scrutiny = Scrutiny.current();
        if (scrutiny != null) {
            scrutiny.learnType(opcode);
        }
    }
}
