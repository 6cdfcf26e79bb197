package dev.fairtick.internal.match;

import dev.fairtick.game.MatchInfo;
import java.util.List;

/** A {@link MatchInfo}. */
public record MatchSnapshot(
        String matchId, String gameType, boolean started, boolean paused, int tickCounter, List<Long> userIds)
        implements MatchInfo {
    @Override
    public String getMatchId() {
        return matchId;
    }

    @Override
    public String getGameType() {
        return gameType;
    }

    @Override
    public boolean isStarted() {
        return started;
    }

    @Override
    public boolean isPaused() {
        return paused;
    }

    @Override
    public int getTickCounter() {
        return tickCounter;
    }

    @Override
    public List<Long> getUserIds() {
        return userIds;
    }
}
