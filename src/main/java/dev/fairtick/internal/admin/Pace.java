package dev.fairtick.internal.admin;

import java.util.concurrent.locks.LockSupport;

/** Has a thread of the console rest after each slice of work. */
final class Pace {
    private static final long SLICE_NS = 1_000_000;
    private static final long LONGEST_REST_NS = 1_000_000_000;

    /** How many times as long as a slice it then rests. On one core, what it takes comes from the loop. */
    private static final int REST = Runtime.getRuntime().availableProcessors() == 1 ? 19 : 1;

    private long sliceBeganNs = System.nanoTime();

    void restIfDue() {
        long workedNs = System.nanoTime() - sliceBeganNs;
        if (workedNs >= SLICE_NS) {
            LockSupport.parkNanos(Math.min(REST * workedNs, LONGEST_REST_NS));
            sliceBeganNs = System.nanoTime();
        }
    }
}
