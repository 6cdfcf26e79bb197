package dev.fairtick.internal.registry;

import dev.fairtick.game.MatchInfo;
import dev.fairtick.internal.match.Match;
import java.util.List;

/** A {@link MatchInfo}. */
public record MatchSummary(
        String matchId, String gameType, boolean started, boolean paused, int tickCounter, List<Long> userIds)
        implements MatchInfo {
    public static MatchSummary of(Match match) {
        boolean isOpen = match.rules().settings().isOpen();
        return new MatchSummary(
                match.id(),
                match.rules().name(),
                match.hasBegun(),
                match.isPaused(),
                match.lastTick(),
                match.roster().players.stream()
                        .filter(player -> !(isOpen && player.session.isOver()) && !player.isBot)
                        .map(player -> player.userId)
                        .toList());
    }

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
