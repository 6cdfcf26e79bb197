package dev.fairtick.internal.referee;

import dev.fairtick.game.Latency;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.StateTransfer;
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
        Map<String, Long> figures) implements PlayerResult {
    public Standing(long userId, int team, int score, QuitReason quit) {
        this(userId, team, score, quit, null, Map.of());
    }

    /** Only what a journal says outright, and a client is told. */
    public static Standing bare(PlayerResult player) {
        return new Standing(player.getUserId(), player.getTeam(), player.getScore(), player.getQuitReason());
    }

    static Standing of(Seat seat) {
        List<Integer> micros = seat.latencyFigures();
        LatencyFigures latency = micros == null ? null : new LatencyFigures(micros);
        return new Standing(
                seat.userId(), seat.team(), seat.score(), QuitReason.values()[seat.quitCode()], latency, Map.of());
    }

    Standing with(Map<String, Long> own) {
        return new Standing(userId, team, score, quit, latency, own);
    }

    /** Its figures are the scoresheet's to pass. */
    Standing transfer(StateTransfer state) {
        long user = state.pass(userId);
        int side = state.pass(team);
        int points = state.pass(score);
        QuitReason why = QuitReason.values()[state.pass(quit.ordinal())];
        List<Integer> micros = state.passEach(latency == null ? List.of() : latency.micros(), 0, state::pass);
        return new Standing(user, side, points, why, micros.isEmpty() ? null : new LatencyFigures(micros), Map.of());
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
        return "user=" + userId + " team=" + team + " score=" + score + " quit=" + quit
                + (latency == null ? "" : " " + latency) + Result.describe(figures);
    }
}
