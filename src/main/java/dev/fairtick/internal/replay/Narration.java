package dev.fairtick.internal.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.wire.Bytes;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;

/** A recording in words. */
public final class Narration {
    private Narration() {}

    public static List<String> introduce(MatchSetup setup) {
        List<String> lines = new ArrayList<>();
        lines.add("match " + Text.quote(setup.matchId()) + " of " + Text.quote(setup.gameType()) + " "
                + Text.quote(setup.version()) + " at " + Instant.ofEpochMilli(setup.startedAtMillis()) + ", "
                + BigDecimal.valueOf(setup.settings().tickNs() / 1_000, 3)
                        .stripTrailingZeros()
                        .toPlainString() + " ms a tick");
        lines.add("seed " + HexFormat.of().formatHex(setup.seed()));
        lines.add("seed hash " + HexFormat.of().formatHex(RandomStream.hashOf(setup.seed())));
        setup.entrants().forEach(entrant -> lines.add("user " + entrant.userId() + " " + describe(entrant)));
        setup.noShows().forEach(entrant -> lines.add("user " + entrant.userId() + " did not come"));
        return lines;
    }

    /** False for what is only bookkeeping. */
    public static boolean isWorthTelling(RecordingReader.Entry entry) {
        return entry.event() != Event.WORLD && entry.event() != Event.ROUND_TRIP && entry.event() != Event.REQUEST;
    }

    /** An input must have been verified. */
    public static String describe(RecordingReader.Entry entry, Rules rules) {
        if (!entry.event().isInput()) {
            return describeOther(entry);
        }
        return rules.typeOf(entry.data()).describe(entry.data())
                + switch (entry.event()) {
                    case INPUT_BEFORE_PAUSE -> " (the pause does not void it)";
                    case INPUT_IN_PAUSE -> " (made while the game waited for its sender)";
                    case INPUT_FOR_PAST_TURN -> " (made for an earlier turn)";
                    case BOT_INPUT -> " (by a bot)";
                    case STALE_STEP -> " (a stale step)";
                    default -> "";
                };
    }

    /** For an event that is no input. */
    public static String describeOther(RecordingReader.Entry entry) {
        byte[] data = entry.data();
        String name = entry.event().name().toLowerCase(Locale.ROOT).replace('_', ' ');
        return switch (entry.event()) {
            case SILENT, DISCONNECTED, RECONNECTED, RESUMED ->
                name + (data.length == 0 ? "" : " (excused: the server had an outage or other trouble)");
            case LATENCY ->
                (Bytes.getInt(data, 0) < 0 ? "no round trip" : "round trip " + Bytes.getInt(data, 0) / 1_000 + " ms")
                        + ", input held for " + Bytes.getInt(data, 4) / 1_000 + " ms";
            case HOST_MESSAGE, HOST_ABORT -> name + " " + Text.quote(new String(data, UTF_8));
            case HOST_ANSWER, HOST_FAILURE ->
                name + " to the game's question " + Bytes.getInt(data, 0) + ": "
                        + Text.quote(new String(data, 4, data.length - 4, UTF_8));

            case DESERTED -> "all players lost their links together, and none came back";
            case STRAY_REQUEST -> "a request with opcode " + Bytes.getInt(data, Long.BYTES) + ", which has no handler";
            case JOINED, TURNED_AWAY -> name + " " + describe(Entrant.decode(data, 0, data.length));
            default -> name;
        };
    }

    private static String describe(Entrant entrant) {
        return "on team " + entrant.team()
                + (entrant.parameters().isEmpty()
                        ? ""
                        : " with " + Text.quote(entrant.parameters().toString()));
    }
}
