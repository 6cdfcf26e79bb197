package dev.fairtick.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.admin.HttpFuzz;
import dev.fairtick.internal.journal.RecordsFuzz;
import dev.fairtick.internal.login.ConnectFuzz;
import dev.fairtick.internal.proxy.ProxyFuzz;
import dev.fairtick.internal.store.BookingsFuzz;
import dev.fairtick.internal.viewing.ReplayFuzz;
import dev.fairtick.simulation.LobbyFuzz;
import dev.fairtick.support.Mutator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The fuzz targets under seeded mutations. Its main method writes their samples as corpora for .ci/fuzz. */
class MutationTest {
    private interface Parser {
        boolean passes(byte[] input) throws Exception;
    }

    private record Target(List<byte[]> samples, Parser parser, int rounds) {}

    private static final Map<String, Target> TARGETS = Map.ofEntries(
            Map.entry("Verifier", new Target(VerifierFuzz.samples(), VerifierFuzz::passes, 200_000)),
            Map.entry("Framing", new Target(FramingFuzz.samples(), FramingFuzz::passes, 20_000)),
            Map.entry("Delta", new Target(DeltaFuzz.samples(), DeltaFuzz::passes, 20_000)),
            Map.entry("Datagram", new Target(DatagramFuzz.samples(), DatagramFuzz::passes, 10_000)),
            Map.entry("Ticket", new Target(TicketFuzz.samples(), TicketFuzz::passes, 20_000)),
            Map.entry("Pem", new Target(PemFuzz.samples(), PemFuzz::passes, 1_500)),
            Map.entry("Records", new Target(RecordsFuzz.samples(), RecordsFuzz::passes, 5_000)),
            Map.entry("Replay", new Target(ReplayFuzz.samples(), ReplayFuzz::passes, 10_000)),
            Map.entry("Connect", new Target(ConnectFuzz.samples(), ConnectFuzz::passes, 20_000)),
            Map.entry("Http", new Target(HttpFuzz.samples(), HttpFuzz::passes, 20_000)),
            Map.entry("Lobby", new Target(LobbyFuzz.samples(), LobbyFuzz::passes, 2_000)),
            Map.entry("Stamp", new Target(StampFuzz.samples(), StampFuzz::passes, 5_000)),
            Map.entry("Bookings", new Target(BookingsFuzz.samples(), BookingsFuzz::passes, 5_000)),
            Map.entry("Proxy", new Target(ProxyFuzz.samples(), ProxyFuzz::passes, 20_000)));

    public static void main(String[] arguments) throws IOException {
        List<byte[]> samples = TARGETS.get(arguments[0]).samples();
        for (int i = 0; i < samples.size(); i++) {
            Files.write(Files.createDirectories(Path.of(arguments[1])).resolve("sample-" + i), samples.get(i));
        }
    }

    static Set<String> names() {
        return TARGETS.keySet();
    }

    @ParameterizedTest
    @MethodSource("names")
    void damagedInputIsReadOrRefusedAndNothingElse(String name) throws Exception {
        Target target = TARGETS.get(name);
        for (byte[] sample : target.samples()) {
            assertThat(target.parser().passes(sample)).isTrue();
        }
        Mutator mutator = new Mutator(name.hashCode());
        int passed = 0;
        for (int round = 0; round < target.rounds(); round++) {
            byte[] input =
                    mutator.mutate(target.samples().get(round % target.samples().size()));
            try {
                passed += target.parser().passes(input) ? 1 : 0;
            } catch (Exception | AssertionError e) {
                throw new AssertionError(
                        "Round " + round + " fails on " + HexFormat.of().formatHex(input), e);
            }
        }
        assertThat(passed).as("mutations that passed").isStrictlyBetween(0, target.rounds());
    }
}
