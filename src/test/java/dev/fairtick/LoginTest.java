package dev.fairtick;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import dev.fairtick.fixture.State;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.control.Rejected;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.PlayerReconnected;
import dev.fairtick.support.Await;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import dev.fairtick.support.RawClient.Style;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class LoginTest {
    private final Tickets tickets = Tickets.withKeys(new byte[32]);
    private final Map<Long, CompletableFuture<Ticket>> held = new ConcurrentHashMap<>();

    /** Holds the logins of users from 10 up until a test lets them through. */
    private final Authenticator slowForSome = login -> login.getUserId() < 10
            ? Authenticator.insecureAcceptAll().authenticate(login)
            : held.computeIfAbsent(login.getUserId(), user -> new CompletableFuture<>());

    @Test
    void eachKindOfBadTicketIsRefusedWithItsReasonAndLeavesTheSeatAlone() throws Exception {
        try (TestServer server = new TestServer(config -> config.authenticator(tickets.authenticator("here")))) {
            String good = tickets.sign(ticket("m", 1).build());
            RawClient seated = server.join("m", 1, good, Style.CLASSIC);
            server.join("m", 2, tickets.sign(ticket("m", 2).build()), Style.CLASSIC);
            seated.next(State.class);
            Map<String, RejectReason> bad = Map.of(
                    "dummytoken",
                    RejectReason.BAD_TICKET,
                    Tickets.withKeys("another key, long enough".getBytes(UTF_8))
                            .sign(ticket("m", 1).build()),
                    RejectReason.BAD_TICKET,
                    tickets.sign(ticket("m", 2).build()),
                    RejectReason.WRONG_USER,
                    tickets.sign(ticket("n", 1).build()),
                    RejectReason.WRONG_MATCH,
                    tickets.sign(ticket("m", 1).server("there").build()),
                    RejectReason.WRONG_SERVER);
            for (Map.Entry<String, RejectReason> entry : bad.entrySet()) {
                assertThat(server.join("m", 1, entry.getKey(), Style.CLASSIC).rejection())
                        .isEqualTo(entry.getValue());
            }
            String expired = tickets.sign(
                    ticket("n", 1).expiresAt(Instant.now().minusSeconds(1)).build());
            assertThat(server.join("n", 1, expired, Style.CLASSIC).rejection()).isEqualTo(RejectReason.TICKET_EXPIRED);
            assertThat(server.metric("reconnects_total")).isZero();
            seated.send(Messages.add(100)).next(MatchOver.class);
            assertThat(server.join("m", 1, good, Style.CLASSIC)
                            .next(MatchOver.class)
                            .playerScore())
                    .isEqualTo(100);
            assertThat(server.metric("matches_started_total")).isEqualTo(1);
            assertThat(CapturedLog.await("reason=WRONG_USER")).contains("match=\"m\" user=1");
            assertThat(CapturedLog.containing("ft1.")).isEmpty();
        }
    }

    @Test
    void anAuthenticatorThatThrowsReturnsNullOrHangsCostsOnlyThatLogin() throws Exception {
        Authenticator faulty = login -> switch (login.getMatchId()) {
            case "throws" -> throw new AssertionError("GET /check?token=" + login.getToken());
            case "null" -> CompletableFuture.completedFuture(null);
            case "denies" -> throw new RejectedException(RejectReason.DENIED, "banned \uD800");
            default -> slowForSome.authenticate(login);
        };
        try (TestServer server = new TestServer(config -> config.authenticator(faulty))) {
            assertThat(server.join("throws", 1, "very-secret", Style.CLASSIC).rejection())
                    .isEqualTo(RejectReason.AUTH_UNAVAILABLE);
            assertThat(CapturedLog.await("GET /check")).contains("[token]").doesNotContain("very-secret");
            assertThat(server.join("null", 1).rejection()).isEqualTo(RejectReason.AUTH_UNAVAILABLE);
            assertThat(server.join("denies", 1).next(Rejected.class).text()).startsWith("banned");
            RawClient waiting = server.join("hangs", 10);
            Await.until("the call", () -> held.containsKey(10L));
            server.skip(Duration.ofSeconds(5));
            assertThat(waiting.rejection()).isEqualTo(RejectReason.AUTH_UNAVAILABLE);
            server.assertServes("fine");
        }
    }

    @Test
    void inABurstLoginsWaitInOrderAndAreKeptAliveWhileReconnectsGoFirst() throws Exception {
        Limits limits = Limits.builder()
                .maxConcurrentLogins(1)
                .maxQueuedLogins(2)
                .authenticationTimeout(Duration.ofHours(1))
                .build();
        try (TestServer server =
                new TestServer(config -> config.authenticator(slowForSome).limits(limits))) {
            server.pair("running");
            List<RawClient> burst = new ArrayList<>();
            for (int i = 0; i < 3; i++) {
                burst.add(server.join("new", 10 + i));
                server.awaitMetric("login_queue_depth", i + 1);
            }
            assertThat(server.join("new", 13).rejection()).isEqualTo(RejectReason.QUEUE_FULL);
            server.skip(Duration.ofSeconds(1));
            burst.get(2).next(KeepAlive.class);
            server.join("running", 1).next(PlayerReconnected.class);
            assertThat(held).containsOnlyKeys(10L);
            for (long user = 10; user < 12; user++) {
                held.computeIfAbsent(user, key -> new CompletableFuture<>())
                        .complete(Ticket.builder("new", user).build());
            }
            assertThat(burst.get(0).next(MatchSuccess.class).opponentUserId()).isEqualTo(11);
        }
    }

    @Test
    void callsOfABlockingAuthenticatorDoNotWaitForEachOther() throws Exception {
        CompletableFuture<Void> service = new CompletableFuture<>();
        AtomicInteger blocked = new AtomicInteger();
        Authenticator blocking = login -> {
            if (login.getUserId() >= 10) {
                blocked.incrementAndGet();
                service.join();
            }
            return Authenticator.insecureAcceptAll().authenticate(login);
        };
        try (TestServer server = new TestServer(config -> config.authenticator(blocking))) {
            server.pair("running");
            for (int user = 10; user < 30; user++) {
                server.join("new" + user, user);
            }
            Await.until("every call", () -> blocked.get() == 20);
            server.join("running", 1).next(PlayerReconnected.class);
            service.complete(null);
        }
    }

    @Test
    void connectMustComeFirstAndMakeSense() throws Exception {
        try (TestServer server = new TestServer()) {
            assertThat(server.open(Style.CLASSIC).send(Messages.add(1)).rejection())
                    .isEqualTo(RejectReason.PROTOCOL_ERROR);
            assertThat(server.open(Style.CLASSIC).send(new byte[40]).rejection())
                    .isEqualTo(RejectReason.MALFORMED_MESSAGE);
            assertThat(server.join("m", 0).rejection()).isEqualTo(RejectReason.PROTOCOL_ERROR);
            assertThat(server.join("m".repeat(129), 1).rejection()).isEqualTo(RejectReason.PROTOCOL_ERROR);
        }
    }

    private static Ticket.Builder ticket(String matchId, long userId) {
        return Ticket.builder(matchId, userId).roster(1, 2).server("here");
    }
}
