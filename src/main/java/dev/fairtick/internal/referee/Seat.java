package dev.fairtick.internal.referee;

import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.spi.SeatPort;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One player's score, presence and allowance. Time passes here only as ticks run, so a stall of the server costs
 * players nothing and a replay reaches the same verdicts.
 */
public final class Seat implements SeatPort {
    private static final long SECOND_NS = 1_000_000_000;
    private static final long LONG_AGO_NS = Long.MAX_VALUE / 2;

    final Entrant entrant;

    /** How many newcomers the match had seated with this one, or 0 for a seat of tick 0. */
    final int arrival;

    private final Settings settings;
    private final Runnable onQuit;
    private final @Nullable SeatLatency latency;
    /** While the game's hook for this leaver runs, which has the last word on their score. */
    boolean isTakingLeave;

    private int score;
    private int roundTripMs = -1;
    private boolean connected = true;
    private boolean silent;
    private boolean paused;
    private boolean excused;
    private QuitReason quit = QuitReason.NONE;
    private long spentNs;
    private long presentForNs = LONG_AGO_NS;
    private long unpausedForNs = LONG_AGO_NS;
    private int reconnects;
    private int pauses;
    private int warnings;

    Seat(Entrant entrant, int arrival, Settings settings, Runnable onQuit) {
        this.arrival = arrival;
        this.onQuit = onQuit;
        this.entrant = entrant;
        this.settings = settings;
        latency = settings.tracksLatency() ? new SeatLatency() : null;
    }

    @Override
    public long userId() {
        return entrant.userId();
    }

    @Override
    public int team() {
        return entrant.team();
    }

    @Override
    public Map<String, String> parameters() {
        return entrant.parameters();
    }

    @Override
    public int score() {
        return score;
    }

    @Override
    public void score(int newScore) {
        if (!hasLeft() || (isTakingLeave && (settings.is(Setting.LEAVERS_KEEP_SCORE) || !settings.isLenient()))) {
            score = newScore;
        }
    }

    @Override
    public boolean isConnected() {
        return connected && !isGone();
    }

    @Override
    public boolean isSilent() {
        return silent;
    }

    @Override
    public boolean isPaused() {
        return paused && !isGone();
    }

    @Override
    public short quitCode() {
        return (short) quit.ordinal();
    }

    @Override
    public int roundTripMs() {
        return roundTripMs;
    }

    void roundTripMs(int millis) {
        roundTripMs = millis;
    }

    void latency(int roundTripMicros, int holdMicros) {
        roundTripMs = roundTripMicros < 0 ? -1 : roundTripMicros / 1_000;
        if (latency != null) {
            latency.roundTrip = roundTripMicros;
            latency.hold = holdMicros;
        }
    }

    @Override
    public long lagNs() {
        return latency == null ? 0 : 1_000L * (Math.max(0, latency.roundTrip) + latency.hold);
    }

    @Override
    public void forfeit() {
        quit(QuitReason.FORFEIT);
    }

    @Override
    public void putOutForInput() {
        quit(QuitReason.BAD_INPUT);
    }

    @Override
    public void pause() {
        if (paused) {
            return;
        }
        beginAbsence();
        paused = true;
        silent = false;
        if (unpausedForNs > settings.nanos(Setting.SAME_PAUSE_MS) && ++pauses > settings.get(Setting.MAX_APP_PAUSES)) {
            quit(QuitReason.TOO_MANY_PAUSES);
        }
        unpausedForNs = 0;
    }

    @Override
    public void resume() {
        paused = false;
    }

    void excuseThisTick() {
        excused = true;
    }

    void fallSilent(boolean charged) {
        if (isAway()) {
            return;
        }
        beginAbsence();
        silent = true;
        if (!charged) {
            return;
        }
        // The allowance counts from the last message.
        spentNs += settings.nanos(Setting.WARNING_MS);
        if (++warnings > settings.get(Setting.MAX_CONNECTION_WARNINGS)) {
            quit(QuitReason.TOO_MANY_WARNINGS);
        }
    }

    void heard() {
        silent = false;
    }

    void disconnect() {
        beginAbsence();
        connected = false;
        silent = false;
    }

    void reconnect(boolean charged) {
        connected = true;
        silent = false;
        paused = false;
        if (charged && ++reconnects > settings.get(Setting.MAX_RECONNECTS)) {
            quit(QuitReason.TOO_MANY_RECONNECTS);
        }
    }

    void passTick() {
        if (latency != null && !hasLeft()) {
            latency.passTick();
        }
        boolean charged = !excused;
        excused = false;
        if (!paused) {
            unpausedForNs += settings.tickNs();
        }
        if (!isAway()) {
            presentForNs += settings.tickNs();
        } else if (charged) {
            spentNs += settings.tickNs();
            if (spentNs >= settings.nanos(Setting.ALLOWANCE_MS)) {
                quit(QuitReason.ALLOWANCE_SPENT);
            }
        }
    }

    void quit(QuitReason reason) {
        if (!hasLeft()) {
            quit = reason;
            score = settings.scoreOfLeaver(score);
            onQuit.run();
        }
    }

    public boolean hasLeft() {
        return quit != QuitReason.NONE;
    }

    public boolean isAway() {
        return !hasLeft() && (!connected || silent || paused);
    }

    /** One word, for people. */
    public String describeState() {
        if (hasLeft() || !connected) {
            return hasLeft() ? "left" : "disconnected";
        }
        return paused ? "paused" : silent ? "silent" : "connected";
    }

    public short secondsLeft() {
        return (short) Math.min(
                Short.MAX_VALUE,
                Math.max(0, settings.nanos(Setting.ALLOWANCE_MS) - spentNs + SECOND_NS - 1) / SECOND_NS);
    }

    void transfer(StateTransfer state) {
        score = state.pass(score);
        roundTripMs = state.pass(roundTripMs);
        connected = state.pass(connected);
        silent = state.pass(silent);
        paused = state.pass(paused);
        quit = QuitReason.values()[state.pass(quit.ordinal())];
        spentNs = state.pass(spentNs);
        presentForNs = state.pass(presentForNs);
        unpausedForNs = state.pass(unpausedForNs);
        reconnects = state.pass(reconnects);
        pauses = state.pass(pauses);
        warnings = state.pass(warnings);
        if (latency != null) {
            latency.transfer(state);
        }
    }

    Standing standing() {
        return new Standing(userId(), team(), score, quit, latency == null ? null : latency.figures(), Map.of());
    }

    private boolean isGone() {
        return hasLeft() && !settings.isLenient();
    }

    private void beginAbsence() {
        if (!settings.is(Setting.CUMULATIVE_ALLOWANCE) && presentForNs > settings.nanos(Setting.SAME_PAUSE_MS)) {
            spentNs = 0;
        }
        presentForNs = 0;
    }
}
