package dev.fairtick.internal.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.journal.RecordingReader.Tick;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.spi.Mistakes;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Scrutiny;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Says how a tick that does not replay differs. A recording has only a checksum of what the game sent, so where nobody has
 * kept the original, two replays are compared with each other.
 */
public final class Divergence {
    private static final int SHOWN = 3;

    private final MatchSetup setup;
    private final Rules rules;
    private final Consumer<Consumer<Tick>> earlier;
    private final Tick differing;
    private final Scrutiny scrutiny = new Scrutiny();

    /** As they are in the tick that differs. */
    private List<Seat> seats = List.of();

    /** The consumer is called for each replay, and must give it every tick before the one that differs. */
    public Divergence(MatchSetup setup, Rules rules, Consumer<Consumer<Tick>> earlier, Tick differing) {
        this.setup = setup;
        this.rules = rules;
        this.earlier = earlier;
        this.differing = differing;
        rules.inbound().forEach(scrutiny::learn);
    }

    public String explain(@Nullable List<Scrutiny.Output> original) {
        List<Scrutiny.Output> replayed = replay();
        List<String> differences = compare(original != null ? original : replay(), replayed);
        String found = !differences.isEmpty()
                ? (original != null ? "From the match to its replay, " : "From one replay to the next, ")
                        + first(differences)
                : "Every replay gives the same, so look for what has changed since the match. Now "
                        + first(replayed.stream()
                                .map(output -> subjectOf(output) + " is " + textOf(output))
                                .toList());
        return found + ". " + Mistakes.IMPURITY;
    }

    private List<Scrutiny.Output> replay() {
        Replayer replayer = new Replayer(setup, rules);
        // A message that is kept must do here what it did on the server, so only the last tick is looked at closely.
        earlier.accept(replayer::play);
        scrutiny.during(() -> replayer.play(differing));
        seats = replayer.seats();
        return scrutiny.takeOutputs();
    }

    private List<String> compare(List<Scrutiny.Output> before, List<Scrutiny.Output> after) {
        Map<String, List<Scrutiny.Output>> one = bySubject(before);
        Map<String, List<Scrutiny.Output>> other = bySubject(after);
        List<String> differences = new ArrayList<>();
        for (String subject : Stream.concat(one.keySet().stream(), other.keySet().stream())
                .distinct()
                .toList()) {
            List<Scrutiny.Output> was = one.getOrDefault(subject, List.of());
            List<Scrutiny.Output> is = other.getOrDefault(subject, List.of());
            IntStream.range(0, Math.max(was.size(), is.size()))
                    .mapToObj(i -> changeOf(i < was.size() ? was.get(i) : null, i < is.size() ? is.get(i) : null))
                    .filter(change -> !change.isEmpty())
                    .findFirst()
                    .ifPresent(change -> differences.add(subject + " " + change));
        }
        if (differences.isEmpty()
                && !before.stream()
                        .map(this::subjectOf)
                        .toList()
                        .equals(after.stream().map(this::subjectOf).toList())) {
            differences.add("the same messages were written in another order");
        }
        return differences;
    }

    private String changeOf(Scrutiny.@Nullable Output was, Scrutiny.@Nullable Output is) {
        if (was == null || is == null) {
            return "went from " + textOf(was) + " to " + textOf(is);
        } else if (was.score() == is.score() && Arrays.equals(was.bytes(), is.bytes())) {
            return "";
        }
        MessageType<?> type = typeOf(was);
        if (type == null || type != typeOf(is)) {
            return "went from " + textOf(was) + " to " + textOf(is);
        }
        Map<String, String> before = type.fieldsOf(Objects.requireNonNull(was.bytes()));
        Map<String, String> after = type.fieldsOf(Objects.requireNonNull(is.bytes()));
        return Stream.concat(before.keySet().stream(), after.keySet().stream())
                .filter(path -> !Objects.equals(before.get(path), after.get(path)))
                .map(path -> "went from " + before.getOrDefault(path, "nothing") + " to "
                        + after.getOrDefault(path, "nothing") + " in " + type.name() + "." + path)
                .findFirst()
                .orElse("has other bytes in its " + type.name());
    }

    private Map<String, List<Scrutiny.Output>> bySubject(List<Scrutiny.Output> outputs) {
        return outputs.stream()
                .collect(Collectors.groupingBy(this::subjectOf, LinkedHashMap::new, Collectors.toList()));
    }

    private String subjectOf(Scrutiny.Output output) {
        if (output.recipient() == Scrutiny.SCORECARD) {
            return "the scorecard";
        } else if (output.recipient() < 0) {
            return output.recipient() == Scrutiny.HOST ? "the question to the host" : "the message to spectators";
        }
        return (output.bytes() == null ? "the score of user " : "the message to user ")
                + (output.recipient() < seats.size()
                        ? seats.get(output.recipient()).userId()
                        : 0);
    }

    private String textOf(Scrutiny.@Nullable Output output) {
        byte[] bytes = output == null ? null : output.bytes();
        if (output == null || bytes == null) {
            return output == null ? "none" : Integer.toString(output.score());
        } else if (output.isText()) {
            return Text.quote(new String(bytes, UTF_8));
        }
        MessageType<?> type = typeOf(output);
        return type != null
                ? type.describe(bytes)
                : bytes.length + " bytes with opcode " + Opcodes.read(bytes, 0, bytes.length);
    }

    private @Nullable MessageType<?> typeOf(Scrutiny.Output output) {
        byte[] bytes = output.bytes();
        return bytes == null || output.isText() || !scrutiny.accepts(bytes) ? null : scrutiny.typeOf(bytes);
    }

    private static String first(List<String> items) {
        return items.stream()
                .limit(SHOWN)
                .collect(Collectors.joining(
                        "; ", "", items.size() > SHOWN ? "; and " + (items.size() - SHOWN) + " more" : ""));
    }
}
