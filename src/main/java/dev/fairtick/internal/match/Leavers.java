package dev.fairtick.internal.match;

import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.ResumeRequest;
import java.util.ArrayDeque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Leavers whose seats have gone to others. One whose link was down may yet come for their last messages. */
final class Leavers {
    /** As long as a client keeps trying. */
    static final int KEPT_MS = 60_000;

    private record Kept(Participant leaver, long untilTick) {}

    private final ArrayDeque<Kept> kept = new ArrayDeque<>(0);

    /** All that they were sent is stored by now, so it need not wait for the journal. */
    void add(Participant leaver, long untilTick) {
        if (leaver.session.isOver() && leaver.session.canResume()) {
            leaver.session.release();
            kept.add(new Kept(leaver, untilTick));
        }
    }

    void expire(int tick) {
        while (!kept.isEmpty() && kept.element().untilTick() < tick) {
            kept.remove();
        }
    }

    /** The session that this client has had, or null. */
    @Nullable
    PlayerSession sessionOf(long userId, ResumeRequest request) {
        return kept.stream()
                .map(Kept::leaver)
                .filter(leaver -> leaver.userId == userId && leaver.session.isSameClient(request))
                .map(leaver -> leaver.session)
                .findAny()
                .orElse(null);
    }

    void forEach(Consumer<Participant> action) {
        if (!kept.isEmpty()) {
            kept.forEach(each -> action.accept(each.leaver()));
        }
    }
}
