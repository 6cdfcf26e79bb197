package dev.fairtick.internal.tick;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.wire.Bytes;
import java.util.ArrayDeque;
import java.util.HexFormat;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All between one match and its host: what the host has for the next tick, and what the last tick has for the host. */
public final class HostInbox {
    private static final int MOST_MESSAGES = 256;
    private static final int ID_BYTES = 16;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Item(Event event, byte[] data, @Nullable CompletableFuture<String> reply) {}

    private record Question(int number, int asker, String text) {}

    private record Asked(Question question, long deadlineNs) {}

    private record Reply(
            CompletableFuture<String> future, @Nullable String text) {}

    private final MatchEnvironment environment;
    private final String matchId;
    private final long answerNs;
    private final ArrayDeque<Item> items = new ArrayDeque<>(1);
    private final ArrayDeque<Question> unasked = new ArrayDeque<>(1);

    /** Oldest first, which is also soonest deadline first. */
    private final ArrayDeque<Asked> asked = new ArrayDeque<>(1);

    private final ArrayDeque<Reply> replies = new ArrayDeque<>(1);
    private byte[] seed = {};
    private int messages;

    /** Spares an idle tick the look into each queue. */
    private boolean idle = true;

    public HostInbox(MatchEnvironment environment, String matchId, long answerNs) {
        this.environment = environment;
        this.matchId = matchId;
        this.answerNs = answerNs;
    }

    /** The seed's hash is public, and tells this match from any other, even one with the same id. */
    void nameQuestionsAfter(byte[] matchSeed) {
        seed = matchSeed;
    }

    /** Adds an event of which one per tick is as good as many. */
    public void addOnce(Event event, String text) {
        if (items.stream().noneMatch(item -> item.event() == event)) {
            add(new Item(event, text.getBytes(UTF_8), null));
        }
    }

    public void addMessage(String text, CompletableFuture<String> reply) {
        if (messages >= MOST_MESSAGES) {
            reply.completeExceptionally(
                    new IllegalStateException(MOST_MESSAGES + " messages already wait for the match's next tick"));
        } else {
            messages++;
            add(new Item(Event.HOST_MESSAGE, text.getBytes(UTF_8), reply));
        }
    }

    /** Each asker has a limit of their own, so that nobody's flood fails another's question. */
    void ask(int number, int asker, String text) {
        if (text.length() > Settings.MAX_HOST_TEXT_CHARS) {
            addAnswer(number, false, "The question is too long");
        } else if (openFor(asker) >= Settings.MAX_OPEN_QUESTIONS) {
            addAnswer(number, false, Settings.MAX_OPEN_QUESTIONS + " questions are already open");
        } else {
            unasked.add(new Question(number, asker, text));
            idle = false;
        }
    }

    /** Fails the questions whose time is up, and returns the number of events that are ready. */
    public int waiting(long nowNs) {
        if (idle) {
            return 0;
        }
        idle = items.isEmpty() && asked.isEmpty() && unasked.isEmpty() && replies.isEmpty();
        while (!asked.isEmpty() && asked.element().deadlineNs() - nowNs <= 0) {
            settle(asked.element(), false, "The host did not answer in time");
        }
        return items.size();
    }

    public boolean isIdle() {
        return idle;
    }

    public void drain(int count, TickRunner runner) {
        for (int i = 0; i < count; i++) {
            Item item = items.remove();
            runner.play(item.event(), 0, item.data(), 0, item.data().length);
            if (item.reply() != null) {
                messages--;
                replies.add(new Reply(item.reply(), runner.referee().reply()));
            }
        }
    }

    /** Lets the questions and replies of past ticks go to the host. */
    public void release(long nowNs) {
        while (!idle && !unasked.isEmpty()) {
            Asked next = new Asked(unasked.remove(), nowNs + answerNs);
            asked.add(next);
            String id = HexFormat.of().formatHex(RandomStream.hashOf(seed), 0, ID_BYTES) + "-"
                    + next.question().number();
            environment.ask(
                    matchId, id, next.question().text(), (succeeded, answer) -> settle(next, succeeded, answer));
        }
        while (!idle && !replies.isEmpty()) {
            Reply reply = replies.remove();
            if (reply.text() == null) {
                reply.future().completeExceptionally(new IllegalStateException("The match ended before it replied"));
            } else {
                reply.future().complete(reply.text());
            }
        }
    }

    /** A rebuild has come to this event, so it is no longer to come. */
    void onReplayed(Event event, byte[] data, int from) {
        if (event == Event.HOST_ANSWER || event == Event.HOST_FAILURE) {
            int number = Bytes.getInt(data, from);
            unasked.removeIf(question -> question.number() == number);
            items.removeIf(item -> item.event() == Event.HOST_FAILURE && Bytes.getInt(item.data(), 0) == number);
        } else if (event == Event.SPECTATOR_JOINED) {
            items.removeIf(item -> item.event() == event);
        }
    }

    /** Forgets everything, and fails the messages that have no reply. */
    public void clear(String why) {
        Stream.concat(
                        items.stream().map(Item::reply).filter(Objects::nonNull),
                        replies.stream().map(Reply::future))
                .forEach(future -> future.completeExceptionally(
                        new IllegalStateException("The match " + why + " before it replied")));
        items.clear();
        replies.clear();
        asked.clear();
        unasked.clear();
    }

    private void add(Item item) {
        items.add(item);
        idle = false;
    }

    private int openFor(int asker) {
        int open = 0;
        for (Asked waiting : asked) {
            open += waiting.question().asker() == asker ? 1 : 0;
        }
        for (Question question : unasked) {
            open += question.asker() == asker ? 1 : 0;
        }
        return open;
    }

    private void settle(Asked question, boolean succeeded, String text) {
        if (asked.remove(question)) {
            boolean fits = text.length() <= Settings.MAX_HOST_TEXT_CHARS;
            addAnswer(question.question().number(), succeeded && fits, fits ? text : "The host's answer is too long");
        }
    }

    private void addAnswer(int number, boolean succeeded, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        byte[] data = new byte[Integer.BYTES + bytes.length];
        Bytes.putInt(data, 0, number);
        System.arraycopy(bytes, 0, data, Integer.BYTES, bytes.length);
        add(new Item(succeeded ? Event.HOST_ANSWER : Event.HOST_FAILURE, data, null));
    }
}
