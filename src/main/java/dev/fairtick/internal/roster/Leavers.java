package dev.fairtick.internal.roster;

import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.ResumeRequest;
import java.util.ArrayDeque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Leavers whose seats have gone to others. One whose link was down may yet come for their last messages. */
public final class Leavers {
    /** As long as a client keeps trying. */
    public static final int KEPT_MS = 60_000;

    private record Kept(Member leaver, long untilTick) {}

    private final ArrayDeque<Kept> kept = new ArrayDeque<>(0);

    /** All that they were sent is stored by now, so it need not wait for the journal. */
    public void add(Member leaver, long untilTick) {
        if (leaver.session.isOver() && leaver.session.canResume()) {
            leaver.session.openGate();
            kept.add(new Kept(leaver, untilTick));
        }
    }

    public void expire(int tick) {
        while (!kept.isEmpty() && kept.element().untilTick() < tick) {
            kept.remove();
        }
    }

    /** The session that this client has had, or null. */
    public @Nullable PlayerSession sessionOf(long userId, ResumeRequest request) {
        return kept.stream()
                .map(Kept::leaver)
                .filter(leaver -> leaver.userId == userId && leaver.session.isSameClient(request))
                .map(leaver -> leaver.session)
                .findAny()
                .orElse(null);
    }

    public void forEach(Consumer<Member> action) {
        if (!kept.isEmpty()) {
            kept.forEach(each -> action.accept(each.leaver()));
        }
    }
}
