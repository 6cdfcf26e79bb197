package dev.fairtick.examples.scorerace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest {
    private static final String SECRET = "0123456789abcdef0123";

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r\n", " \n\n"})
    void aSecretIsAcceptedWithAndWithoutItsLineEnd(String end) {
        Ticket ticket = Ticket.builder("m", 1).roster(1, 2).build();
        for (String key : List.of(SECRET, SECRET + end)) {
            String token = Tickets.withKeys(key.getBytes(UTF_8)).sign(ticket);
            assertThat(Commands.tickets(SECRET + end).verify(token).getMatchId())
                    .isEqualTo("m");
        }
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Commands.tickets(end))
                .withMessageContaining("empty");
    }
}
