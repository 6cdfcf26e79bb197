package dev.fairtick.support;

import com.sun.management.ThreadMXBean;
import dev.fairtick.fixture.Add;
import dev.fairtick.game.MessageBuilder;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;

public final class Allocation {
    /** Keeps the compiler from removing what is to be measured. */
    private static volatile Object escaped;

    private Allocation() {}

    /** For a thousand results of {@code end}, which the compiler may or may not have removed yet. */
    public static long ofFinishedMessages() {
        MessageBuilder out = new MessageBuilder();
        return of(() -> {
            escaped = out.end(Add.createAdd(out, Add.OPCODE, 1));
            out.dataBuffer();
        });
    }

    /** For a thousand such inputs, each with bytes and a view of its own. */
    public static long ofInputs(byte[] input) {
        return of(() -> escaped = Add.getRootAsAdd(ByteBuffer.wrap(input.clone())));
    }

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
