package dev.fairtick.internal.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.wire.Bytes;
import java.util.ArrayDeque;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What the host has for one match's next tick, and the questions that it still owes an answer. */
final class HostInbox {
    private static final int MOST_MESSAGES = 256;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Item(Event event, byte[] data, @Nullable CompletableFuture<String> reply) {}

    private record Question(int number, long deadlineNs) {}

    private final Context context;
    private final ArrayDeque<Item> items = new ArrayDeque<>(1);
    /** Oldest first, which is also soonest deadline first. */
    private final ArrayDeque<Question> questions = new ArrayDeque<>(1);

    private boolean closed;

    HostInbox(Context context) {
        this.context = context;
    }

    /** Adds an event of which one per tick is as good as many. */
    void addOnce(Event event, String text) {
        if (items.stream().noneMatch(item -> item.event() == event)) {
            items.add(new Item(event, text.getBytes(UTF_8), null));
        }
    }

    void addMessage(String text, CompletableFuture<String> reply) {
        if (items.size() >= MOST_MESSAGES) {
            reply.completeExceptionally(
                    new IllegalStateException(MOST_MESSAGES + " messages already wait for the match's next tick"));
        } else {
            items.add(new Item(Event.HOST_MESSAGE, text.getBytes(UTF_8), reply));
        }
    }

    void ask(String matchId, int number, String text, long nowNs) {
        Question question = new Question(number, nowNs + context.bounds.nanos(Limit.HOST_ANSWER_MS));
        questions.add(question);
        context.host.ask(matchId, text, (succeeded, answer) -> settle(question, succeeded, answer));
    }

    /** Fails the questions whose time is up, and returns the number of events that are ready. */
    int waiting(long nowNs) {
        while (!questions.isEmpty() && questions.element().deadlineNs() - nowNs <= 0) {
            settle(questions.element(), false, "The host did not answer in time");
        }
        return items.size();
    }

    void drain(int count, FairOrder.Taker taker, Referee referee) {
        for (int i = 0; i < count; i++) {
            Item item = items.remove();
            taker.take(item.event(), 0, item.data(), 0, item.data().length);
            if (item.reply() != null) {
                reply(item.reply(), referee.reply());
            }
        }
    }

    void close() {
        closed = true;
        items.forEach(item -> {
            if (item.reply() != null) {
                reply(item.reply(), null);
            }
        });
        items.clear();
    }

    private void settle(Question question, boolean succeeded, String text) {
        if (closed || !questions.remove(question)) {
            return;
        }
        boolean fits = text.length() <= Settings.MAX_HOST_TEXT_CHARS;
        byte[] bytes = (fits ? text : "The host's answer is too long").getBytes(UTF_8);
        byte[] data = new byte[Integer.BYTES + bytes.length];
        Bytes.putInt(data, 0, question.number());
        System.arraycopy(bytes, 0, data, Integer.BYTES, bytes.length);
        items.add(new Item(succeeded && fits ? Event.HOST_ANSWER : Event.HOST_FAILURE, data, null));
    }

    private static void reply(CompletableFuture<String> future, @Nullable String text) {
        if (text == null) {
            future.completeExceptionally(new IllegalStateException("The match ended before it replied"));
        } else {
            future.complete(text);
        }
    }
}
