package dev.fairtick.internal.referee;

import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.spi.SeatLatency;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Those who are in a match's result and have no seat: no-shows, and leavers whose seats have gone to others. */
public final class Unseated {
    private final Map<Long, Standing> byUser = new LinkedHashMap<>();

    public Unseated(MatchSetup setup) {
        Settings settings = setup.settings();
        LatencyFigures unmeasured = settings.tracksLatency() ? new LatencyFigures(new SeatLatency().figures()) : null;
        for (Entrant absent : setup.noShows()) {
            add(new Standing(
                    absent.userId(),
                    absent.team(),
                    settings.get(Setting.FORFEIT_SCORE),
                    QuitReason.NO_SHOW,
                    unmeasured,
                    0));
        }
    }

    public void add(Standing leaver) {
        byUser.put(leaver.userId(), leaver);
    }

    public void remove(long userId) {
        byUser.remove(userId);
    }

    @Nullable
    Standing find(long userId) {
        return byUser.get(userId);
    }

    /** The players of a result. */
    public List<Standing> after(List<Standing> seated) {
        return Stream.concat(seated.stream(), byUser.values().stream()).toList();
    }

    void transfer(StateTransfer state) {
        state.passEach(byUser.values(), new Standing(0, 0, 0, QuitReason.NONE), each -> each.transfer(state))
                .forEach(this::add);
    }
}
