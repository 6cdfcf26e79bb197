package dev.fairtick.internal.metrics;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.util.LogThrottle;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The loop's log. Lines are rate-limited by kind and written by another thread, since an appender may block. */
public final class LoopLog {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.SyncServer");

    private final Executor writer;
    private final Clock clock;
    private final Map<Object, LogThrottle> throttles = new HashMap<>();

    public LoopLog(Executor writer, Clock clock) {
        this.writer = writer;
        this.clock = clock;
    }

    /** The kind is a constant: never anything that a client chooses. */
    public void line(Level level, Object kind, Supplier<String> text) {
        line(level, kind, text, null);
    }

    public void line(Level level, Object kind, Supplier<String> text, @Nullable Throwable cause) {
        if (!LOG.isEnabledForLevel(level)) {
            return;
        }
        LogThrottle throttle = throttles.computeIfAbsent(kind, unused -> new LogThrottle());
        if (throttle.allows(clock.nanoTime())) {
            write(level, text.get() + throttle.takeNote(), cause);
        }
    }

    /** The story of each connection, which only a developer who asks for it gets, and then in full. */
    public void debug(Supplier<String> text) {
        if (LOG.isDebugEnabled()) {
            write(Level.DEBUG, text.get(), null);
        }
    }

    private void write(Level level, String line, @Nullable Throwable cause) {
        try {
            writer.execute(() -> LOG.atLevel(level).setCause(cause).log("{}", line));
        } catch (RejectedExecutionException dropped) {
            // The log is far behind. The counters still tell the story.
        }
    }
}
