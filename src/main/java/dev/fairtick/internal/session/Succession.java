package dev.fairtick.internal.session;

import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** The clients that have had one seat. One that was offline when it lost the seat has not heard of it, and comes back. */
final class Succession {
    private static final int REMEMBERED = 16;

    /** A client's age is only as exact as its Connect was quick. */
    private static final long MARGIN_NS = 1_000_000_000;

    private final ArrayDeque<Long> replaced = new ArrayDeque<>(0);
    private long current;
    private @Nullable Long currentMadeAtNs;

    void onSeated(ResumeRequest request) {
        if (request.session() != current && current != 0) {
            replaced.add(current);
        }
        if (replaced.size() > REMEMBERED) {
            replaced.remove();
        }
        if (request.session() != current || current == 0 || currentMadeAtNs == null) {
            currentMadeAtNs = request.madeAtNs();
        }
        current = request.session();
    }

    /** Whether a later client has taken the seat: from this one, or before this one ever got through. */
    boolean isSuperseded(ResumeRequest request, boolean currentIsConnected) {
        Long madeAtNs = request.madeAtNs();
        boolean isOlder = madeAtNs != null && currentMadeAtNs != null && currentMadeAtNs - madeAtNs > MARGIN_NS;
        return request.session() != current
                && request.session() != 0
                && (replaced.contains(request.session()) || (isOlder && currentIsConnected));
    }
}
