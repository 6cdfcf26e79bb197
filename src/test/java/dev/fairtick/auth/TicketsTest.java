package dev.fairtick.auth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.control.RejectCode;
import dev.fairtick.internal.format.TicketBody;
import dev.fairtick.protocol.OutcomeCode;
import dev.fairtick.protocol.QuitCode;
import dev.fairtick.support.CapturedLog;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TicketsTest {
    private static final byte[] KEY = "0123456789abcdef0123456789abcdef".getBytes(UTF_8);
    private static final byte[] NEXT_KEY = "fedcba9876543210fedcba9876543210".getBytes(UTF_8);

    private final Tickets tickets = Tickets.withKeys(KEY);

    /** The fixture was minted without this library, by flatc and openssl as docs/reference/formats.md shows. */
    @Test
    void aTextKeyWithALineEndIsPointedOutButNotShown() {
        byte[] text = "0123456789abcdef\r\n".getBytes(StandardCharsets.US_ASCII);
        byte[] binary = text.clone();
        binary[0] = -1;
        CapturedLog.clear();
        Tickets tickets = Tickets.withKeys(binary);
        tickets.rotateKeys(text, "0123456789abcdef".getBytes(StandardCharsets.US_ASCII));
        assertThat(CapturedLog.containing("line end")).isEmpty();
        tickets.rotateKeys(binary, text);
        assertThat(CapturedLog.containing("line end"))
                .singleElement()
                .asString()
                .doesNotContain("0123");
    }

    @Test
    void aVersionOneTicketOpensWhole() throws IOException {
        Ticket ticket = tickets.verify(
                Files.readString(Path.of("src/test/resources/ticket-v1.txt")).strip());
        assertThat(ticket.getMatchId()).isEqualTo("final-7");
        assertThat(ticket.getUserId()).isEqualTo(9_007_199_254_740_993L);
        assertThat(ticket.getRoster()).containsExactly(9_007_199_254_740_993L, 42L);
        assertThat(ticket.getTeam(42)).isEqualTo(2);
        assertThat(ticket.getIssuedAt()).isEqualTo(Instant.ofEpochMilli(1_800_000_000_000L));
        assertThat(ticket.getExpiresAt()).isEqualTo(Instant.ofEpochMilli(1_800_000_300_000L));
        assertThat(ticket.getParameters()).isEqualTo(Map.of("map", "ice"));
        assertThat(ticket.getGameType()).contains("arena");
        assertThat(ticket.getServer()).contains("eu-1");
        assertThat(ticket.isSpectator()).isFalse();
    }

    @Test
    void everyFieldSurvivesSigning() {
        Ticket ticket = Ticket.builder("m€", -5)
                .team(1, 1, 2)
                .team(2, 3)
                .parameter("a", "")
                .gameType("g")
                .server("s")
                .spectator()
                .issuedAt(Instant.ofEpochMilli(5))
                .expiresAt(Instant.ofEpochMilli(6))
                .build();
        assertThat(tickets.verify(tickets.sign(ticket)))
                .usingRecursiveComparison()
                .isEqualTo(ticket);
    }

    @Test
    void keysRotateUnderARunningAuthenticator() {
        String old = tickets.sign(Ticket.builder("m", 1).roster(1).build());
        tickets.rotateKeys(NEXT_KEY, KEY);
        String fresh = tickets.sign(tickets.verify(old));
        assertThat(Tickets.withKeys(NEXT_KEY).verify(fresh).getMatchId()).isEqualTo("m");
        tickets.rotateKeys(NEXT_KEY);
        assertThatExceptionOfType(RejectedException.class)
                .isThrownBy(() -> tickets.verify(old))
                .withMessageContaining("matches no key");
    }

    @Test
    void aSpectatorOfAnOpenMatchNeedsNoRoster() {
        assertThat(tickets.verify(
                                tickets.sign(Ticket.builder("m", 1).spectator().build()))
                        .isSpectator())
                .isTrue();
    }

    @Test
    void changingAnyCharacterOfTheBodySpoilsATicket() {
        String token = tickets.sign(Ticket.builder("m", 1).roster(1, 2).build());
        for (int i = 0; i < token.length() - 1; i++) {
            String forged = token.substring(0, i) + (token.charAt(i) == 'A' ? 'B' : 'A') + token.substring(i + 1);
            assertThatExceptionOfType(RejectedException.class).isThrownBy(() -> tickets.verify(forged));
        }
    }

    @Test
    void aLaterFormatIsRefusedByName() {
        MessageBuilder out = new MessageBuilder();
        out.end(TicketBody.createTicketBody(out, 2, out.createString("m"), 1, 0, 0, 0, 0, 0, 0, false));
        assertThatExceptionOfType(RejectedException.class)
                .isThrownBy(() -> TicketCodec.decode(out.sizedByteArray()))
                .withMessageContaining("format version 2");
    }

    @Test
    void aMatchmakersMistakesAreCaughtAtOnce() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Ticket.builder("m", 1).parameter("nickname", "cut \uD83D"))
                .withMessageContaining("half a surrogate pair");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Tickets.withKeys(new byte[8]))
                .withMessageContaining("at least 16");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> tickets.sign(Ticket.builder("m", 1).build()))
                .withMessageContaining("roster");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Ticket.builder("m", 1).roster(2, 3).build())
                .withMessageContaining("not on the roster");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Ticket.builder("m", 1).roster(1, 1))
                .withMessageContaining("twice");
    }

    @Test
    void javasEnumsFollowTheProtocolsCodes() {
        assertThat(RejectReason.values()).extracting(Enum::name).containsExactly(RejectCode.names);
        assertThat(Outcome.values()).extracting(Enum::name).containsExactly(OutcomeCode.names);
        assertThat(QuitReason.values()).extracting(Enum::name).containsExactly(QuitCode.names);
    }
}
