package dev.fairtick.internal.spi;

/** What a game threw. The sender is the user on whose behalf it ran, or 0. */
public record Failure(Throwable thrown, String detail, long sender) {
    public static Failure of(Throwable thrown, String hook, long sender, int tick) {
        String from = sender == 0 ? "" : " from user " + sender;
        return new Failure(thrown, thrown.getClass().getName() + " in " + hook + from + " at tick " + tick, sender);
    }

    /**
     * A full heap is the server's trouble, whoever happens to meet it. But the JVM collects all garbage before it throws,
     * so if there is room afterwards, the hook has asked for an absurd amount.
     */
    static boolean isExhaustion(Throwable thrown) {
        if (!(thrown instanceof OutOfMemoryError)) {
            return false;
        }
        Runtime jvm = Runtime.getRuntime();
        return !String.valueOf(thrown.getMessage()).matches(".*(heap space|array).*")
                || jvm.totalMemory() - jvm.freeMemory() > jvm.maxMemory() / 4 * 3;
    }
}
