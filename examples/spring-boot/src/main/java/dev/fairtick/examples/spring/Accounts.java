package dev.fairtick.examples.spring;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.Rating;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Optional;
import java.util.UUID;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Repository;

/** The studio's users, each with a wallet and a rating. */
@Repository
class Accounts {
    static final long WELCOME_COINS = 1_000;

    record Account(long userId, String name, long coins, double rating) {}

    private final JdbcClient database;

    Accounts(JdbcClient database) {
        this.database = database;
    }

    /** Returns the new user's token, of which only the hash is kept. */
    String create(String name) {
        String token = UUID.randomUUID().toString();
        database.sql("INSERT INTO account (token_hash, name, coins, rating, deviation) VALUES (?, ?, ?, ?, ?)")
                .params(hashOf(token), name, WELCOME_COINS, Rating.NEWCOMER.value(), Rating.NEWCOMER.deviation())
                .update();
        return token;
    }

    Optional<Account> find(String token) {
        return database.sql("SELECT user_id, name, coins, rating FROM account WHERE token_hash = ?")
                .param(hashOf(token))
                .query(Account.class)
                .optional();
    }

    LobbyPlayer identify(String token) {
        Account account = find(token).orElseThrow(() -> new RejectedException(RejectReason.DENIED, "Sign up first"));
        return LobbyPlayer.of(account.userId(), account.name()).rating(account.rating());
    }

    private static byte[] hashOf(String token) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
