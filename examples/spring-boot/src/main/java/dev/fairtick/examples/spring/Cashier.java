package dev.fairtick.examples.spring;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.NewMatch;
import dev.fairtick.lobby.PlayerRefusedException;
import dev.fairtick.lobby.Rating;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** Takes a match's stakes, and settles it. Each is one transaction, which locks its users in the order of their ids. */
@Service
class Cashier {
    /** One player's result. */
    record Row(long userId, String outcome, int score, String quitReason) {}

    private final JdbcClient database;

    Cashier(JdbcClient database) {
        this.database = database;
    }

    /** If it is so late that the match has its result already, the first row is there, and nothing is taken. */
    @Transactional
    public void takeStakes(NewMatch match) {
        open(match.matchId());
        for (long userId :
                match.players().stream().map(LobbyPlayer::getUserId).sorted().toList()) {
            if (update(
                            "UPDATE account SET coins = coins - ? WHERE user_id = ? AND coins >= ?",
                            match.stake(),
                            userId,
                            match.stake())
                    == 0) {
                throw new PlayerRefusedException(userId, "You have too few coins");
            }
            update(
                    "INSERT INTO stake (match_id, user_id, coins) VALUES (?, ?, ?)",
                    match.matchId(),
                    userId,
                    match.stake());
        }
    }

    /** A result may come again. Of two first calls at once, the primary key fails one, and the server repeats it. */
    @Transactional
    public void settle(MatchResult result) {
        String id = result.getMatchId();
        Optional<Boolean> done = database.sql("SELECT done FROM settlement WHERE match_id = ? FOR UPDATE")
                .param(id)
                .query(Boolean.class)
                .optional();
        if (done.isEmpty()) {
            open(id);
        } else if (done.get()) {
            return;
        }
        Map<Long, Long> stakes = new TreeMap<>();
        database.sql("SELECT user_id, coins FROM stake WHERE match_id = ?")
                .param(id)
                .query(row -> {
                    stakes.put(row.getLong(1), row.getLong(2));
                });
        payouts(result, stakes)
                .forEach((userId, coins) ->
                        update("UPDATE account SET coins = coins + ? WHERE user_id = ?", coins, userId));
        if (!stakes.isEmpty()) {
            Rating.after(result, this::ratingOf)
                    .forEach((userId, rating) -> update(
                            "UPDATE account SET rating = ?, deviation = ? WHERE user_id = ?",
                            rating.value(),
                            rating.deviation(),
                            userId));
        }
        for (PlayerResult player : result.getPlayers()) {
            update(
                    "INSERT INTO result (match_id, user_id, outcome, score, quit_reason) VALUES (?, ?, ?, ?, ?)",
                    id,
                    player.getUserId(),
                    result.getOutcome().name(),
                    player.getScore(),
                    player.getQuitReason().name());
        }
        update("DELETE FROM stake WHERE match_id = ?", id);
        update("UPDATE settlement SET done = TRUE WHERE match_id = ?", id);
    }

    public List<Row> find(String matchId) {
        return database.sql(
                        "SELECT user_id, outcome, score, quit_reason FROM result WHERE match_id = ? ORDER BY user_id")
                .param(matchId)
                .query(Row.class)
                .list();
    }

    /** In a duel the winner takes both stakes. With no winner, each gets their own back. */
    private static Map<Long, Long> payouts(MatchResult result, Map<Long, Long> stakes) {
        Map<Long, Long> payouts = new TreeMap<>(stakes);
        long pot = stakes.values().stream().mapToLong(Long::longValue).sum();
        result.getPlayers().stream()
                .filter(player -> player.getOutcome() == PlayerOutcome.WON)
                .findAny()
                .ifPresent(winner -> payouts.replaceAll((userId, stake) -> userId == winner.getUserId() ? pot : 0));
        return payouts;
    }

    private void open(String matchId) {
        update("INSERT INTO settlement (match_id, done) VALUES (?, FALSE)", matchId);
    }

    private Rating ratingOf(long userId) {
        return database.sql("SELECT rating, deviation FROM account WHERE user_id = ?")
                .param(userId)
                .query((row, number) -> new Rating(row.getDouble(1), row.getDouble(2)))
                .single();
    }

    private int update(String sql, Object... values) {
        return database.sql(sql).params(values).update();
    }
}
