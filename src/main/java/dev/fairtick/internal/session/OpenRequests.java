package dev.fairtick.internal.session;

import static java.util.stream.Collectors.toList;

import com.google.flatbuffers.Table;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.RefusedException;
import dev.fairtick.internal.control.RefusalCode;
import dev.fairtick.internal.control.Reply;
import dev.fairtick.internal.control.Request;
import dev.fairtick.internal.control.Skipped;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.internal.wire.Verifier;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A client's requests that await their replies. Any thread may add one; futures complete on the thread that settles
 * them.
 */
public final class OpenRequests {
    private static final int MOST = 2_000;
    private static final MessageType<Reply> REPLY = MessageType.of(Reply.class);

    private final Map<Long, Open<?>> byId = new LinkedHashMap<>();
    private long lastId;

    private record Open<R>(CompletableFuture<R> future, Function<byte[], R> read, long deadlineNs, long number) {
        void complete(byte[] answer) {
            try {
                future.complete(read.apply(answer));
            } catch (IllegalStateException otherType) {
                future.completeExceptionally(otherType);
            }
        }
    }

    /** The ids follow this one, which must be random: a reply may come to the user's next client. */
    public OpenRequests(long idBefore) {
        lastId = idBefore;
    }

    /** Reads an answer that must be of this type. */
    public static <R extends Table> Function<byte[], R> expecting(Class<R> type) {
        MessageType<R> wanted = MessageType.of(type);
        return answer -> {
            int opcode = Opcodes.read(answer, 0, answer.length);
            if (opcode != wanted.opcode() || !wanted.verify(new Verifier(), answer, 0, answer.length)) {
                throw new IllegalStateException("The game took the request, but its answer is no " + wanted.name()
                        + (answer.length == 0 ? ": it wrote none" : ": it has opcode " + opcode));
            }
            return wanted.read(answer);
        };
    }

    /** Not a second stage of the future, which would wrap each failure in a CompletionException. */
    @SuppressWarnings("NullAway") // It is the value of a future of Void.
    public static Function<byte[], Void> anyAnswer() {
        return answer -> null;
    }

    /** With an id of 0 it gets no reply. What its sender has seen is -1 unless it is a move for a turn. */
    public static byte[] wrap(long id, byte[] message, long seen) {
        MessageBuilder out = new MessageBuilder();
        int vector = out.createByteVector(message);
        Request.startRequest(out);
        if (seen >= 0) {
            Request.addSeen(out, seen);
        }
        Request.addId(out, id);
        Request.addMessage(out, vector);

        Request.addOpcode(out, Request.OPCODE);
        return out.end(Request.endRequest(out)).sizedByteArray();
    }

    /** The sender gets the wrapped message, and returns its number, or 0 if it does not go out. */
    public synchronized <R> CompletableFuture<R> add(
            byte[] message,
            long seen,
            Function<byte[], R> read,
            long deadlineNs,
            CompletableFuture<R> future,
            ToLongFunction<byte[]> sender) {
        long id = nextId();
        long number = byId.size() < MOST ? sender.applyAsLong(wrap(id, message, seen)) : 0;
        if (number > 0) {
            byId.put(id, new Open<>(future, read, deadlineNs, number));
        } else {
            future.completeExceptionally(
                    new IllegalStateException(
                            "The request is not sent: the match is not running, the message is too large, or too many are open"));
        }
        return future;
    }

    /** Takes a Reply. One that comes too late is dropped. */
    public void onReply(byte[] message, Verifier verifier) {
        Refusals.requireWellFormed(REPLY, verifier, message, 0, message.length);
        Reply reply = REPLY.read(message);
        Open<?> open = take(reply.id());
        if (open != null && reply.refusal() != RefusalCode.NONE) {
            RefusedException.Reason[] known = RefusedException.Reason.values();
            RefusedException.Reason reason =
                    known[reply.refusal() > 0 && reply.refusal() < known.length ? reply.refusal() : 0];
            open.future()
                    .completeExceptionally(
                            new RefusedException(reason, Objects.requireNonNullElse(reply.text(), reason.name())));
        } else if (open != null) {
            open.complete(LibraryMessages.copyOf(reply.messageAsByteBuffer()));
        }
    }

    /** What has timed out must not be sent any more. But messages are counted, so it gives way to one that no game takes. */
    public void expire(long nowNs, ObjLongConsumer<byte[]> replace) {
        for (Open<?> open : takeAll(any -> nowNs - any.deadlineNs() >= 0)) {
            replace.accept(wrap(nextId(), LibraryMessages.bare(Skipped.OPCODE), -1), open.number());
            open.future()
                    .completeExceptionally(new TimeoutException(
                            "No reply came in time. The game may have had the request all the same"));
        }
    }

    /** The sender must refuse later requests already. */
    public void failAll() {
        takeAll(open -> true)
                .forEach(open -> open.future()
                        .completeExceptionally(
                                new IllegalStateException("The match ended for this client before the reply came")));
    }

    private synchronized long nextId() {
        return ++lastId;
    }

    private synchronized @Nullable Open<?> take(long id) {
        return byId.remove(id);
    }

    private synchronized List<Open<?>> takeAll(Predicate<Open<?>> due) {
        if (byId.isEmpty()) {
            return List.of();
        }
        List<Open<?>> taken = byId.values().stream().filter(due).collect(toList());
        byId.values().removeIf(due);
        return taken;
    }
}
