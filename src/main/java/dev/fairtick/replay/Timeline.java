package dev.fairtick.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.journal.RecordingReader.Entry;
import dev.fairtick.internal.journal.RecordingReader.Tick;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.Opcodes;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A recording in words. */
final class Timeline {
    private final MatchSetup setup;
    private final Rules rules;
    private final Consumer<String> lines;

    Timeline(MatchSetup setup, Rules rules, Consumer<String> lines) {
        this.setup = setup;
        this.rules = rules;
        this.lines = lines;
        lines.accept("match " + Text.quote(setup.matchId()) + " of " + Text.quote(setup.gameType()) + " "
                + Text.quote(setup.version()) + " at " + Instant.ofEpochMilli(setup.startedAtMillis()) + ", "
                + BigDecimal.valueOf(setup.settings().tickNs() / 1_000, 3)
                        .stripTrailingZeros()
                        .toPlainString() + " ms a tick");
        lines.accept("seed " + HexFormat.of().formatHex(setup.seed()));
        lines.accept("seed hash " + HexFormat.of().formatHex(RandomStream.hashOf(setup.seed())));
        for (MatchSetup.Entrant entrant : setup.entrants()) {
            lines.accept("user " + entrant.userId() + " on team " + entrant.team()
                    + (entrant.parameters().isEmpty()
                            ? ""
                            : " with " + Text.quote(entrant.parameters().toString())));
        }
    }

    /** The tick's inputs must have been verified. */
    void tell(Tick tick, Predicate<Entry> refused) {
        for (Entry entry : tick.entries()) {
            if (entry.event() != Event.WORLD && entry.event() != Event.ROUND_TRIP) {
                String who = entry.event().isFromSeat()
                        ? "user " + setup.entrants().get(entry.seat()).userId()
                        : "server";
                double seconds = (double) tick.number() * setup.settings().tickNs() / 1e9;
                lines.accept(String.format(
                                Locale.ROOT, "%8.2f s  tick %-6d %s: %s", seconds, tick.number(), who, describe(entry))
                        + (refused.test(entry) ? " (refused)" : ""));
            }
        }
    }

    private String describe(Entry entry) {
        byte[] data = entry.data();
        String name = entry.event().name().toLowerCase(Locale.ROOT).replace('_', ' ');
        return switch (entry.event()) {
            case INPUT ->
                rules.inbound()
                        .get(rules.route(Opcodes.read(data, 0, data.length)))
                        .describe(data);
            case INPUT_BEFORE_PAUSE ->
                describe(new Entry(Event.INPUT, entry.seat(), data)) + " (the pause does not void it)";
            case SILENT, RECONNECTED, RESUMED -> name + (data.length == 0 ? "" : " (excused)");
            case LATENCY ->
                (Bytes.getInt(data, 0) < 0 ? "no round trip" : "round trip " + Bytes.getInt(data, 0) / 1_000 + " ms")
                        + ", input held for " + Bytes.getInt(data, 4) / 1_000 + " ms";
            case HOST_MESSAGE, HOST_ABORT -> name + " " + Text.quote(new String(data, UTF_8));
            case HOST_ANSWER, HOST_FAILURE ->
                name + " " + Bytes.getInt(data, 0) + " " + Text.quote(new String(data, 4, data.length - 4, UTF_8));
            default -> name;
        };
    }
}
