package dev.fairtick.internal.admin;

import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.replay.Narration;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.internal.wire.Verifier;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Some of a recording's events, in the order in which they were judged. It reads the file anew, since all may not fit
 * in memory.
 */
final class EventPage {
    private static final int MOST_EVENTS = 200;

    /** A page ends early once its inputs have this many bytes. */
    private static final int MOST_BYTES = 64 << 10;

    private final Dispute dispute;
    private final @Nullable Rules rules;
    private final Person wanted;
    private final String wantedMessage;
    private final int fromTick;
    private final int fromEntry;
    private final boolean showsFields;
    private final Verifier verifier = new Verifier();
    private final List<Object> events = new ArrayList<>();
    private int bytes;

    EventPage(Dispute dispute, HttpRequest request, boolean showsFields) {
        this.dispute = dispute;
        this.showsFields = showsFields;
        wanted = Person.of(request.parameter("user"));
        wantedMessage = request.parameter("message");
        fromTick = request.count("tick");
        fromEntry = request.count("from");
        rules = dispute.rules();
    }

    Object read() throws IOException {
        try (RecordingReader reader = RecordingReader.open(dispute.file)) {
            Dispute.Place start = dispute.placeBefore(fromTick, fromEntry).orElse(null);
            int number = start == null ? 0 : start.entries();
            if (start != null) {
                reader.skipTo(start.bookmark());
            }
            for (RecordingReader.Tick tick = nextOf(reader); tick != null; tick = nextOf(reader)) {
                List<Long> senders = null;
                for (RecordingReader.Entry entry : tick.entries()) {
                    if (number >= fromEntry
                            && tick.number() >= fromTick
                            && Narration.isWorthTelling(entry)
                            && dispute.is(entry.userId(), wanted)
                            && isWantedMessage(entry)) {
                        if (events.size() == MOST_EVENTS || bytes >= MOST_BYTES) {
                            return Json.object("events", events, "next", number);
                        }
                        senders = senders != null ? senders : sendersIn(tick);
                        add(tick.number(), entry, number, senders);
                    }
                    number++;
                }
                // The page before has those of the tick that ended at its last entry.
                if (tick.number() >= fromTick && (number > fromEntry || fromEntry == 0)) {
                    addLeavings(tick.number());
                }
            }
            Result result = dispute.result();
            if (result != null) {
                events.add(Json.object(
                        "tick",
                        Math.max(0, result.ticks() - 1),
                        "userId",
                        "",
                        "what",
                        "the match ends as " + result.outcome()));
            }
            return Json.object("events", events, "next", null);
        }
    }

    /** The verdict tells of damage, and what comes before it is worth seeing. */
    private static RecordingReader.@Nullable Tick nextOf(RecordingReader reader) {
        try {
            return reader.nextTick();
        } catch (IOException damage) {
            return null;
        }
    }

    /** In the order of the draw. */
    private static List<Long> sendersIn(RecordingReader.Tick tick) {
        return tick.entries().stream()
                .filter(entry -> entry.event().isInput())
                .map(RecordingReader.Entry::userId)
                .distinct()
                .toList();
    }

    private boolean isWantedMessage(RecordingReader.Entry entry) {
        if (wantedMessage.isEmpty()) {
            return true;
        }
        MessageType<?> type = entry.event().isInput() ? typeOf(entry.data()) : null;
        return type != null && type.name().equalsIgnoreCase(wantedMessage);
    }

    private @Nullable MessageType<?> typeOf(byte[] input) {
        return rules == null || rules.route(Opcodes.read(input, 0, input.length)) < 0 ? null : rules.typeOf(input);
    }

    private void addLeavings(int tick) {
        dispute.lanes.leavingsIn(tick).stream()
                .filter(leaving -> dispute.is(leaving.userId(), wanted))
                .forEach(leaving -> events.add(Json.object(
                        "tick",
                        tick,
                        "userId",
                        Long.toString(leaving.userId()),
                        "name",
                        dispute.nameOf(leaving.userId()),
                        "what",
                        leaving.isByGame() ? "is put out by the game" : "is out: " + leaving.reason())));
    }

    private void add(int tick, RecordingReader.Entry entry, int number, List<Long> senders) {
        byte[] data = entry.data();
        bytes += data.length;
        Map<String, @Nullable Object> event =
                Json.object("tick", tick, "userId", entry.userId() == 0 ? "" : Long.toString(entry.userId()));
        if (entry.event().isInput()) {
            int opcode = Opcodes.read(data, 0, data.length);
            MessageType<?> type = typeOf(data);
            boolean isReadable = type != null && type.verify(verifier, data, 0, data.length);
            event.put("what", type != null ? type.name() : data.length + " bytes with opcode " + opcode);
            event.put(
                    "fields",
                    !showsFields
                            ? Map.of("fields", "withheld, since the match may go on elsewhere")
                            : type != null && isReadable ? type.fieldsOf(data) : Map.of());
            event.put("place", senders.indexOf(entry.userId()) + 1);
            event.put("senders", senders.size());
            event.put("effect", showsFields ? dispute.effects.of(number) : null);
        } else {
            event.put("what", Narration.describeOther(entry));
        }
        event.put("name", dispute.nameOf(entry.userId()));
        event.put("ruling", dispute.rulingOn(number));
        events.add(event);
    }
}
