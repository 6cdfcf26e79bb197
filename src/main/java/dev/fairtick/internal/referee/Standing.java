package dev.fairtick.internal.referee;

import dev.fairtick.game.Latency;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A {@link PlayerResult}. */
public record Standing(
        long userId,
        int team,
        int score,
        QuitReason quit,
        @Nullable LatencyFigures latency) implements PlayerResult {
    public Standing(long userId, int team, int score, QuitReason quit) {
        this(userId, team, score, quit, null);
    }

    @Override
    public Optional<Latency> getLatency() {
        return Optional.ofNullable(latency);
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
                + (latency == null ? "" : " " + latency);
    }
}
