package dev.fairtick.internal.referee;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Text;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A {@link MatchResult}. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and handed out as a copy.
public record Result(
        String matchId,
        String gameType,
        Outcome outcome,
        String detail,
        @Nullable Throwable error,
        long errorSender,
        List<PlayerResult> players,
        List<Long> winners,
        Map<String, Long> figures,
        int ticks,
        Instant endedAt,
        byte[] seed,
        @Nullable Path recording)
        implements MatchResult {

    /** With what storing a result leaves out. */
    public Result with(@Nullable Throwable thrown, @Nullable Path file) {
        return new Result(
                matchId,
                gameType,
                outcome,
                detail,
                thrown,
                errorSender,
                players,
                winners,
                figures,
                ticks,
                endedAt,
                seed,
                file);
    }

    public Result endedBy(Outcome why, String text, Instant when) {
        return new Result(
                matchId,
                gameType,
                why,
                text,
                error,
                errorSender,
                players,
                winners,
                figures,
                ticks,
                when,
                seed,
                recording);
    }

    /** All that clients are told of it, which is little enough to keep. It has every seat, and a whole fixed roster. */
    public Result forClients() {
        List<PlayerResult> listed = players.stream()
                .limit(Settings.MAX_PLAYERS)
                .<PlayerResult>map(Standing::forClients)
                .toList();
        List<Long> listedWinners = listed.stream()
                .map(PlayerResult::getUserId)
                .filter(winners::contains)
                .toList();
        return new Result(
                matchId, gameType, outcome, "", null, 0, listed, listedWinners, Map.of(), ticks, endedAt, seed, null);
    }

    /** With the winners and the figures. */
    public String describePlayers() {
        return players + (winners.isEmpty() ? "" : " winners=" + winners) + describe(figures);
    }

    static String describe(Map<String, Long> figures) {
        return figures.isEmpty() ? "" : " figures=" + Text.quote(figures.toString());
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
    public Outcome getOutcome() {
        return outcome;
    }

    @Override
    public String getDetail() {
        return detail;
    }

    @Override
    public Optional<Throwable> getError() {
        return Optional.ofNullable(error);
    }

    @Override
    public OptionalLong getErrorSender() {
        return errorSender == 0 ? OptionalLong.empty() : OptionalLong.of(errorSender);
    }

    @Override
    public List<PlayerResult> getPlayers() {
        return players;
    }

    @Override
    public PlayerResult getPlayer(long userId) {
        return players.stream()
                .filter(player -> player.getUserId() == userId)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("User " + userId + " had no seat in this match"));
    }

    @Override
    public Map<Integer, Long> getTeamScores() {
        return Collections.unmodifiableMap(players.stream()
                .collect(Collectors.groupingBy(
                        PlayerResult::getTeam, TreeMap::new, Collectors.summingLong(PlayerResult::getScore))));
    }

    @Override
    public List<Long> getWinners() {
        return winners;
    }

    @Override
    public Map<String, Long> getFigures() {
        return figures;
    }

    @Override
    public int getTicks() {
        return ticks;
    }

    @Override
    public Instant getEndedAt() {
        return endedAt;
    }

    @Override
    public byte[] getSeed() {
        return seed.clone();
    }

    @Override
    public Optional<Path> getRecording() {
        return Optional.ofNullable(recording);
    }

    /** One line with everything, since a result that cannot be delivered survives only in the log. */
    @Override
    public String toString() {
        return "match=" + Text.quote(matchId) + " game=" + Text.quote(gameType) + " outcome=" + outcome + " players="
                + describePlayers()
                + " ticks=" + ticks + " endedAt=" + endedAt + " seed="
                + HexFormat.of().formatHex(seed)
                + (detail.isEmpty() ? "" : " detail=" + Text.quote(detail))
                + (recording == null ? "" : " recording=" + Text.quote(recording.toString()));
    }
}
