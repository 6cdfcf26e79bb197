package dev.fairtick.internal.referee;

import dev.fairtick.game.Latency;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.StateTransfer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A {@link PlayerResult}. */
public record Standing(
        long userId,
        int team,
        int score,
        QuitReason quit,
        @Nullable LatencyFigures latency,
        Map<String, Long> figures,
        boolean isBot,
        long botMillis,
        PlayerOutcome outcome)
        implements PlayerResult {
    public Standing(long userId, int team, int score, QuitReason quit) {
        this(userId, team, score, quit, null, 0);
    }

    /** Its outcome stands for none until {@link Outcomes} gives it one. */
    public Standing(
            long userId, int team, int score, QuitReason quit, @Nullable LatencyFigures latency, long botMillis) {
        this(userId, team, score, quit, latency, Map.of(), false, botMillis, PlayerOutcome.REFUND);
    }

    /** Only what a journal says outright. */
    public static Standing bare(PlayerResult player) {
        return new Standing(player.getUserId(), player.getTeam(), player.getScore(), player.getQuitReason());
    }

    static Standing forClients(PlayerResult player) {
        return new Standing(
                        player.getUserId(),
                        player.getTeam(),
                        player.getScore(),
                        player.getQuitReason(),
                        null,
                        player.getBotTime().toMillis())
                .with(player.isBot(), player.getOutcome());
    }

    static Standing of(Seat seat) {
        List<Integer> micros = seat.latencyFigures();
        LatencyFigures latency = micros == null ? null : new LatencyFigures(micros);
        QuitReason quit = QuitReason.values()[seat.quitCode()];
        return new Standing(seat.userId(), seat.team(), seat.score(), quit, latency, seat.botNs / 1_000_000);
    }

    public Standing with(Map<String, Long> own) {
        return new Standing(userId, team, score, quit, latency, own, isBot, botMillis, outcome);
    }

    Standing with(QuitReason why) {
        return new Standing(userId, team, score, why, latency, figures, isBot, botMillis, outcome);
    }

    public Standing with(boolean bot, PlayerOutcome own) {
        return new Standing(userId, team, score, quit, latency, figures, bot, botMillis, own);
    }

    /** Its figures are the scoresheet's to pass. */
    Standing transfer(StateTransfer state) {
        long user = state.pass(userId);
        int side = state.pass(team);
        int points = state.pass(score);
        QuitReason why = QuitReason.values()[state.pass(quit.ordinal())];
        List<Integer> micros = state.passEach(latency == null ? List.of() : latency.micros(), 0, state::pass);
        return new Standing(
                user, side, points, why, micros.isEmpty() ? null : new LatencyFigures(micros), state.pass(botMillis));
    }

    @Override
    public PlayerOutcome getOutcome() {
        return outcome;
    }

    @Override
    public Duration getBotTime() {
        return Duration.ofMillis(botMillis);
    }

    @Override
    public Optional<Latency> getLatency() {
        return Optional.ofNullable(latency);
    }

    @Override
    public Map<String, Long> getFigures() {
        return figures;
    }

    @Override
    public long getUserId() {
        return userId;
    }

    @Override
    public int getTeam() {
        return team;
    }

    @Override
    public int getScore() {
        return score;
    }

    @Override
    public QuitReason getQuitReason() {
        return quit;
    }

    @Override
    public String toString() {
        return "user=" + userId + " team=" + team + " score=" + score + " quit=" + quit + " " + outcome
                + (isBot ? " bot" : botMillis > 0 ? " botMillis=" + botMillis : "")
                + (latency == null ? "" : " " + latency) + Result.describe(figures);
    }
}
