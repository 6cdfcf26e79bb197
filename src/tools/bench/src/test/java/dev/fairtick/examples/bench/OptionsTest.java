package dev.fairtick.examples.bench;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNoException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class OptionsTest {
    @ParameterizedTest
    @CsvSource({
        "--players 3, multiples of 2",
        "--tick-ms 0, at least 1",
        "--key NONE --tls-provider CONSCRYPT, needs a --key",
        "--floor cost --key NONE, needs a --key",
        "--floor cost --burst 2, goes with --floor alone",
        "--floor alone --players 0, needs --players",
        "--floor alone --logins, choose one",
        "--contest --logins, goes with none",
        "--contest --matches 0, from 1 to 50",
        "--world TABLES --players 20, multiples of 16",
        "--compare DELTAS --logins, goes with none",
        "--crash-at 5, needs a --journal",
        "--failover KILL, needs a --database"
    })
    void flagsThatCannotBeHonouredAreRefused(String flags, String reason) {
        assertThatIllegalArgumentException().isThrownBy(parse(flags)::check).withMessageContaining(reason);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"--players 0", "--key NONE --record", "--floor COST", "--floor alone --burst 500 --key RSA4096"})
    void othersAreAccepted(String flags) {
        assertThatNoException().isThrownBy(parse(flags)::check);
    }

    private static Options parse(String flags) {
        return CommandLine.populateCommand(new Options(), flags.split(" ", -1));
    }
}
