package dev.fairtick.game;

import dev.fairtick.internal.spi.Mistakes;
import org.jspecify.annotations.Nullable;

/**
 * The way to answer the message that a handler is handling. A client can send any message as a request, and then gets
 * exactly one answer: the game's first, or else word of whether the handler took the message.
 *
 * <pre>{@code
 * Responder.of(player).reply(Drawn.of(out, card));  // in on
 * Responder.of(player).refuse("You must follow suit");                              // in onRefused
 * }</pre>
 */
public final class Responder {
    private static final int LONGEST_REASON = 1_000;

    private final Player<?> sender;
    private final long id;
    private final short refusal;
    boolean hasRefused;
    private boolean deferred;
    private boolean answeredByLibrary;
    private boolean answered;

    Responder(Player<?> sender, long id, short refusal) {
        this.sender = sender;

        this.id = id;
        this.refusal = refusal;
    }

    /**
     * The way to answer this player's message.
     *
     * @throws IllegalStateException outside {@code validate}, {@code on} and {@code onRefused} of that player's message
     */
    public static Responder of(Player<?> sender) {
        return sender.running().responderOf(sender);
    }

    /** Answers with this message. A sender who made no request gets it as any other. */
    public void reply(MessageBuilder message) {
        if (claim()) {
            MessageWriter writer = sender.running().writer;
            writer.reply(sender.seatIndex, id, writer.draftOf(message));
        }
    }

    /**
     * Fails the request with a reason, of which 1,000 characters are sent. It undoes nothing, so call it in place of acting
     * on the message. A sender who made no request hears nothing.
     */
    public void refuse(@Nullable String why) {
        String text = why == null ? "" : shorten(why);
        if (claim()) {
            hasRefused = true;
            sender.running().writer.replyEmpty(sender.seatIndex, id, refusal, text);
        }
    }

    /**
     * Leaves the request open when the handler returns, for a later hook to answer, such as a callback of {@code
     * askHost}.
     */
    public Responder defer() {
        deferred = true;
        return this;
    }

    /** Whether the handler has left the answer to the library. */
    boolean isLeftOpen() {
        answeredByLibrary = !deferred && claim();
        return answeredByLibrary;
    }

    private static String shorten(String why) {
        if (why.length() <= LONGEST_REASON) {
            return why;
        }
        boolean cutsPair = Character.isHighSurrogate(why.charAt(LONGEST_REASON - 1));
        return why.substring(0, cutsPair ? LONGEST_REASON - 1 : LONGEST_REASON);
    }

    private boolean claim() {
        sender.running().port.requireHook("Answering a request");
        if (answeredByLibrary) {
            sender.running().port.output.noteMistake(Mistakes.NOT_DEFERRED);
        }
        boolean isFirst = !answered;
        answered = true;
        return isFirst && sender.hasSeat();
    }
}
