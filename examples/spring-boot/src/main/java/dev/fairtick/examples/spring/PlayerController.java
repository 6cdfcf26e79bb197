package dev.fairtick.examples.spring;

import dev.fairtick.Tls;
import java.util.List;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Signing up, wallets and results. Playing needs no route: it goes through the lobby. */
@RestController
class PlayerController {
    private static final int LONGEST_NAME = 40;

    /** All that a player needs to connect. */
    record SignedUp(String token, int port, String pinnedKey) {}

    private final GameServer server;
    private final Tls tls;
    private final Accounts accounts;
    private final Cashier cashier;

    PlayerController(GameServer server, Tls tls, Accounts accounts, Cashier cashier) {
        this.server = server;
        this.tls = tls;
        this.accounts = accounts;
        this.cashier = cashier;
    }

    @PostMapping("/players")
    SignedUp signUp(@RequestParam String name) {
        if (name.length() > LONGEST_NAME || name.chars().anyMatch(Character::isISOControl)) {
            throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "A name has up to 40 printable characters");
        }
        return new SignedUp(accounts.create(name), server.get().getPort(), tls.getPublicKeyString());
    }

    @GetMapping("/me")
    Accounts.Account me(@RequestHeader("Authorization") String authorization) {
        return accounts.find(authorization.replaceFirst("^Bearer ", ""))
                .orElseThrow(() -> new ResponseStatusException(HttpStatus.UNAUTHORIZED));
    }

    @GetMapping("/matches/{matchId}/result")
    List<Cashier.Row> result(@PathVariable String matchId) {
        List<Cashier.Row> rows = cashier.find(matchId);
        if (rows.isEmpty()) {
            throw new ResponseStatusException(HttpStatus.NOT_FOUND, "The match has no result yet");
        }
        return rows;
    }
}
