package dev.fairtick.internal.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.Referee;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.wire.Bytes;
import java.util.ArrayDeque;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What the host has for one match's next tick, and the questions that it still owes an answer. */
final class HostInbox {
    private static final int MOST_MESSAGES = 256;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Item(Event event, byte[] data, @Nullable CompletableFuture<String> reply) {}

    private record Question(int number, int asker, long deadlineNs) {}

    private final Host host;
    private final String matchId;
    private final long answerNs;
    private final ArrayDeque<Item> items = new ArrayDeque<>(1);
    /** Oldest first, which is also soonest deadline first. */
    private final ArrayDeque<Question> questions = new ArrayDeque<>(1);

    private int messages;

    /** Spares an idle tick the look into both queues. */
    private boolean idle = true;

    HostInbox(Host host, String matchId, long answerNs) {
        this.host = host;
        this.matchId = matchId;
        this.answerNs = answerNs;
    }

    /** Adds an event of which one per tick is as good as many. */
    void addOnce(Event event, String text) {
        if (items.stream().noneMatch(item -> item.event() == event)) {
            add(new Item(event, text.getBytes(UTF_8), null));
        }
    }

    void addMessage(String text, CompletableFuture<String> reply) {
        if (messages >= MOST_MESSAGES) {
            reply.completeExceptionally(
                    new IllegalStateException(MOST_MESSAGES + " messages already wait for the match's next tick"));
        } else {
            messages++;
            add(new Item(Event.HOST_MESSAGE, text.getBytes(UTF_8), reply));
        }
    }

    /** Each asker has a limit of their own, so that nobody's flood fails another's question. */
    void ask(int number, int asker, String text, long nowNs) {
        if (text.length() > Settings.MAX_HOST_TEXT_CHARS) {
            addAnswer(number, false, "The question is too long");
        } else if (openFor(asker) >= Settings.MAX_OPEN_QUESTIONS) {
            addAnswer(number, false, Settings.MAX_OPEN_QUESTIONS + " questions are already open");
        } else {
            Question question = new Question(number, asker, nowNs + answerNs);
            questions.add(question);
            idle = false;
            host.ask(matchId, text, (succeeded, answer) -> settle(question, succeeded, answer));
        }
    }

    /** Fails the questions whose time is up, and returns the number of events that are ready. */
    int waiting(long nowNs) {
        if (idle) {
            return 0;
        }
        idle = items.isEmpty() && questions.isEmpty();
        while (!questions.isEmpty() && questions.element().deadlineNs() - nowNs <= 0) {

            settle(questions.element(), false, "The host did not answer in time");
        }
        return items.size();
    }

    void drain(int count, EventSink sink, Referee referee) {
        for (int i = 0; i < count; i++) {
            Item item = items.remove();
            sink.take(item.event(), 0, item.data(), 0, item.data().length);
            if (item.reply() != null) {
                messages--;
                reply(item.reply(), referee.reply());
            }
        }
    }

    void close() {
        items.forEach(item -> {
            if (item.reply() != null) {
                reply(item.reply(), null);
            }
        });
        items.clear();
        questions.clear();
    }

    private void add(Item item) {
        items.add(item);
        idle = false;
    }

    private int openFor(int asker) {
        int open = 0;
        for (Question question : questions) {
            open += question.asker() == asker ? 1 : 0;
        }
        return open;
    }

    private void settle(Question question, boolean succeeded, String text) {
        if (questions.remove(question)) {
            boolean fits = text.length() <= Settings.MAX_HOST_TEXT_CHARS;
            addAnswer(question.number(), succeeded && fits, fits ? text : "The host's answer is too long");
        }
    }

    private void addAnswer(int number, boolean succeeded, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        byte[] data = new byte[Integer.BYTES + bytes.length];
        Bytes.putInt(data, 0, number);
        System.arraycopy(bytes, 0, data, Integer.BYTES, bytes.length);
        add(new Item(succeeded ? Event.HOST_ANSWER : Event.HOST_FAILURE, data, null));
    }

    private static void reply(CompletableFuture<String> future, @Nullable String text) {
        if (text == null) {
            future.completeExceptionally(new IllegalStateException("The match ended before it replied"));
        } else {
            future.complete(text);
        }
    }
}
