package dev.fairtick.support;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;

public final class Allocation {
    private Allocation() {}

    /** The bytes that a thousand runs allocate in the best of several rounds, since the JIT allocates now and then. */
    public static long of(Runnable work) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        for (int round = 0; round < 5 || (least > 0 && round < 30); round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < 1_000; i++) {
                work.run();
            }
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        return least;
    }
}
