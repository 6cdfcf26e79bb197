package dev.fairtick.examples.spring;

import dev.fairtick.Tls;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Tickets and results. A real backend authenticates the caller, and gives each user only their own token. */
@RestController
class MatchController {
    /** All that the players need to connect. */
    record NewMatch(String matchId, int port, String pinnedKey, Map<Long, String> tokens) {}

    private final GameServer server;
    private final Tickets tickets;

    private final Tls tls;
    private final ResultStore results;

    MatchController(GameServer server, Tickets tickets, Tls tls, ResultStore results) {
        this.server = server;
        this.tickets = tickets;

        this.tls = tls;
        this.results = results;
    }

    @PostMapping("/matches")
    NewMatch create(@RequestParam long first, @RequestParam long second) {
        if (first == second || first == 0 || second == 0) {
            throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "The user ids must differ, and neither can be 0");
        }
        if (!server.isReady()) {
            throw new ResponseStatusException(HttpStatus.SERVICE_UNAVAILABLE, "The game server is stopping or full");
        }
        String matchId = UUID.randomUUID().toString();
        Map<Long, String> tokens = Stream.of(first, second)
                .collect(Collectors.toMap(
                        user -> user,
                        user -> tickets.sign(Ticket.builder(matchId, user)
                                .roster(first, second)
                                .build())));
        return new NewMatch(matchId, server.get().getPort(), tls.getPublicKeyString(), tokens);
    }

    @GetMapping("/matches/{matchId}/result")
    List<ResultStore.Row> result(@PathVariable String matchId) {
        List<ResultStore.Row> rows = results.find(matchId);
        if (rows.isEmpty()) {
            throw new ResponseStatusException(HttpStatus.NOT_FOUND, "The match has no result yet");
        }
        return rows;
    }
}
