package dev.fairtick.examples.spring;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.PlayerResult;
import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Repository;
import org.springframework.transaction.annotation.Transactional;

/** Results in the database. */
@Repository
class ResultStore {
    /** One player's row. */
    record Row(long userId, String outcome, int score, String quitReason) {}

    private final JdbcTemplate database;

    ResultStore(JdbcTemplate database) {
        this.database = database;
    }

    /**
     * The first result of a match wins, since it may have been paid out. That also makes it safe that a call which throws
     * is repeated. Of two calls at once, the primary key fails one, and its repeat finds the other's rows.
     */
    @Transactional
    public void store(MatchResult result) {
        if (!find(result.getMatchId()).isEmpty()) {
            return;
        }
        for (PlayerResult player : result.getPlayers()) {
            database.update(
                    "INSERT INTO result (match_id, user_id, outcome, score, quit_reason) VALUES (?, ?, ?, ?, ?)",
                    result.getMatchId(),
                    player.getUserId(),
                    result.getOutcome().name(),
                    player.getScore(),
                    player.getQuitReason().name());
        }
    }

    public List<Row> find(String matchId) {
        return database.query(
                "SELECT user_id, outcome, score, quit_reason FROM result WHERE match_id = ? ORDER BY user_id",
                (row, number) -> new Row(row.getLong(1), row.getString(2), row.getInt(3), row.getString(4)),
                matchId);
    }
}
