package dev.fairtick.internal.spi;

import dev.fairtick.protocol.QuitCode;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One player's score, presence and allowance. Time passes here only as ticks run, so a stall of the server costs
 * players nothing and a replay reaches the same verdicts.
 */
public final class Seat {
    private static final long SECOND_NS = 1_000_000_000;
    private static final long LONG_AGO_NS = Long.MAX_VALUE / 2;

    private final long userId;
    private final int team;
    public final Map<String, String> parameters;

    /** How many newcomers the match had seated with this one, or 0 for a seat of tick 0. */
    public final int arrival;

    /** Whether no user has this seat, which was empty at the start. */
    public final boolean isBot;

    private final Settings settings;
    private final MatchPort match;
    private final @Nullable SeatLatency latency;
    /** While the game's hook for this leaver runs, which has the last word on their score. */
    public boolean isTakingLeave;

    /** For how long a bot has played for this user, over all their stays. */
    public long botNs;

    /** Whether a bot is at hand for this seat. */
    private boolean hasBot;

    private int score;
    private int roundTripMs = -1;
    private boolean connected = true;
    private boolean silent;
    private boolean paused;
    private boolean excused;
    private short quit = QuitCode.NONE;
    private long spentNs;
    private long presentForNs = LONG_AGO_NS;
    private long unpausedForNs = LONG_AGO_NS;
    private int reconnects;
    private int pauses;
    private int warnings;

    public Seat(long userId, int team, Map<String, String> parameters, int arrival, MatchPort match) {
        this.arrival = arrival;
        this.match = match;
        this.userId = userId;
        this.team = team;
        this.parameters = parameters;
        settings = match.settings;
        isBot = settings.isBot(userId);
        hasBot = settings.is(Setting.BOTS);
        latency = settings.tracksLatency() ? new SeatLatency() : null;
    }

    public long userId() {
        return userId;
    }

    public int team() {
        return team;
    }

    public int score() {
        return score;
    }

    public void score(int newScore) {
        if (!isVacant() || (isTakingLeave && (settings.is(Setting.LEAVERS_KEEP_SCORE) || !settings.isLenient()))) {
            match.isQuiet &= score == newScore;
            score = newScore;
        }
    }

    public boolean isConnected() {
        return connected && !isGone();
    }

    public boolean isSilent() {
        return silent;
    }

    public boolean isPaused() {
        return paused && !isGone();
    }

    /** A QuitCode of the protocol. */
    public short quitCode() {
        return quit;
    }

    /** Negative while unknown. */
    public int roundTripMs() {
        return roundTripMs;
    }

    public void roundTripMs(int millis) {
        roundTripMs = millis;
    }

    public void latency(int roundTripMicros, int holdMicros) {
        roundTripMs = roundTripMicros < 0 ? -1 : roundTripMicros / 1_000;
        if (latency != null) {
            latency.roundTrip = roundTripMicros;
            latency.hold = holdMicros;
        }
    }

    /** From a state's leaving to the readiness of an input that answers it at once: the round trip and the hold. */
    public long lagNs() {
        return latency == null ? 0 : 1_000L * (Math.max(0, latency.roundTrip) + latency.hold);
    }

    public void forfeit() {
        quit(QuitCode.FORFEIT);
    }

    /** What a bot has done is no fault of the user's, and a bot that stopped would hand its rivals the match. */
    public void putOutForInput() {
        if (!isBotPlaying()) {
            quit(QuitCode.BAD_INPUT);
        }
    }

    /** No bot plays on. */
    public void vacate() {
        hasBot = false;
        forfeit();
    }

    public boolean isBotPlaying() {
        return hasBot && (isBot || hasLeft() || (isAway() && !settings.is(Setting.PAUSE_ON_ABSENCE)));
    }

    /** Whether nobody plays it any more. */
    public boolean isVacant() {
        return hasLeft() && !hasBot;
    }

    /** Whether its user is away past their allowance, and is not out only because a bot keeps their seat. */
    public boolean isOverdue() {
        return isAway() && keepsSeat() && spentNs >= settings.nanos(Setting.ALLOWANCE_MS);
    }

    public void pause() {
        if (paused) {
            return;
        }
        beginAbsence();
        paused = true;
        silent = false;
        if (unpausedForNs > settings.nanos(Setting.SAME_PAUSE_MS) && ++pauses > settings.get(Setting.MAX_APP_PAUSES)) {
            quit(QuitCode.TOO_MANY_PAUSES);
        }
        unpausedForNs = 0;
    }

    public void resume() {
        paused = false;
    }

    public void excuseThisTick() {
        excused = true;
    }

    public void fallSilent(boolean charged) {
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
            quit(QuitCode.TOO_MANY_WARNINGS);
        }
    }

    public void heard() {
        silent = false;
    }

    public void disconnect() {
        beginAbsence();
        connected = false;
        silent = false;
    }

    public void reconnect(boolean charged) {
        connected = true;
        silent = false;
        paused = false;
        if (charged && ++reconnects > settings.get(Setting.MAX_RECONNECTS)) {
            quit(QuitCode.TOO_MANY_RECONNECTS);
        }
    }

    public void passTick() {
        if (latency != null && !hasLeft()) {
            latency.passTick();
        }
        if (isBotPlaying()) {
            botNs += settings.tickNs();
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
            if (spentNs >= settings.nanos(Setting.ALLOWANCE_MS) && !keepsSeat()) {
                quit(QuitCode.ALLOWANCE_SPENT);
            }
        }
    }

    public void quit(short reason) {
        if (!hasLeft()) {
            quit = reason;
            score = isBot ? score : settings.scoreOfLeaver(score);
            match.leavers++;
            match.isQuiet = false;
        }
    }

    public boolean hasLeft() {
        return quit != QuitCode.NONE;
    }

    public boolean isAway() {
        return !hasLeft() && (!connected || silent || paused);
    }

    /** One word, for people. */
    public String describeState() {
        if (isBotPlaying()) {
            return "bot";
        } else if (hasLeft() || !connected) {
            return hasLeft() ? "left" : "disconnected";
        }
        return paused ? "paused" : silent ? "silent" : "connected";
    }

    public long allowanceLeftNs() {
        return Math.max(0, settings.nanos(Setting.ALLOWANCE_MS) - spentNs);
    }

    public short secondsLeft() {
        return (short) Math.min(Short.MAX_VALUE, (allowanceLeftNs() + SECOND_NS - 1) / SECOND_NS);
    }

    /** How many more ticks of absence leave {@link #secondsLeft} as it is, at least. */
    public long ticksInThisSecond() {
        return (allowanceLeftNs() - 1) % SECOND_NS / settings.tickNs();
    }

    public void transfer(StateTransfer state) {
        score = state.pass(score);
        roundTripMs = state.pass(roundTripMs);
        connected = state.pass(connected);
        silent = state.pass(silent);
        paused = state.pass(paused);
        quit = (short) state.pass(quit);
        spentNs = state.pass(spentNs);
        presentForNs = state.pass(presentForNs);
        unpausedForNs = state.pass(unpausedForNs);
        reconnects = state.pass(reconnects);
        pauses = state.pass(pauses);
        warnings = state.pass(warnings);
        hasBot = state.pass(hasBot);
        botNs = state.pass(botNs);
        if (latency != null) {
            latency.transfer(state);
        }
    }

    /** Null unless the match tracks latency. */
    public @Nullable List<Integer> latencyFigures() {
        return latency == null ? null : latency.figures();
    }

    private boolean isGone() {
        return hasLeft() && !settings.isLenient();
    }

    /** Such an absence holds up nobody, and keeps no newcomer out. */
    private boolean keepsSeat() {
        return hasBot && !settings.is(Setting.PAUSE_ON_ABSENCE) && !settings.isOpen();
    }

    private void beginAbsence() {
        boolean refills = !settings.is(Setting.CUMULATIVE_ALLOWANCE) || (keepsSeat() && allowanceLeftNs() == 0);
        // So that pauses cannot keep a match with a time limit from ever ending.
        if (refills
                && (match.pauseTicksLeft() > 0 || settings.isLenient())
                && presentForNs > settings.nanos(Setting.SAME_PAUSE_MS)) {
            spentNs = 0;
        }
        presentForNs = 0;
    }
}
