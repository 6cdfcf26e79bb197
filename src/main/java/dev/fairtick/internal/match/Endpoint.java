package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.control.AppResumed;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.control.Welcome;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import org.jspecify.annotations.Nullable;

/** One player's or spectator's side of the conversation. It outlives each of their connections. */
public final class Endpoint {
    static final int SPECTATOR = -1;

    private static final int RELIABLE = -1;

    final long userId;
    final int seat;
    /** Events for the next tick: each entry is an event's code, then its data. */
    final ByteQueue inbox = new ByteQueue();
    /** What the client asked for before the match started. */
    boolean pausedWhileWaiting;

    private final Context context;
    private final Rules rules;
    private final Pings pings = new Pings();
    private @Nullable Match match;
    private @Nullable Link link;
    private @Nullable ResumeBuffer resume;
    /** The MatchOver, once the match is over for this user. */
    private byte @Nullable [] farewell;

    private long loginNumber;
    private int silentTicks;
    private boolean heard;
    private boolean reportedSilent;

    Endpoint(Context context, Rules rules, @Nullable Match match, long userId, int seat) {
        this.context = context;
        this.rules = rules;
        this.match = match;
        this.userId = userId;
        this.seat = seat;
    }

    /**
     * Takes a message from the current link, and returns false if it was a stray and is dropped.
     *
     * @throws RejectedException if the link must be closed for it; the message then has no effect
     */
    public boolean receive(byte[] bytes, int from, int length, long nowNs) {
        if (match == null) {
            return false;
        }
        int opcode = Opcodes.read(bytes, from, length);
        int route = rules.route(opcode);
        MessageType<?> type = route >= 0 ? rules.inbound().get(route) : LibraryMessages.fromSeatedClient(opcode);
        if (opcode == Opcodes.MALFORMED
                || (type != null && !type.verify(context.tools.verifier, bytes, from, length))) {
            throw Refusals.malformed(type, context.tools.verifier);
        }
        if (route >= 0 && length > rules.settings().maxMessageBytes()) {
            throw Refusals.tooLarge(length, rules.settings().maxMessageBytes());
        }
        hear();
        if (opcode == KeepAlive.OPCODE) {
            keepAlive(match, bytes, from, length, nowNs);
            return true;
        }
        boolean stray = type == null || seat == SPECTATOR || (route >= 0 && !match.isRunning());
        if (stray) {
            context.stats.count(Count.STRAY_MESSAGES);
        } else if (match.isRunning()) {
            enqueue(eventOf(opcode), bytes, from, route >= 0 ? length : 0);
        } else {
            beforeStart(match, eventOf(opcode), nowNs);
        }
        if (resume != null) {
            resume.received++;
        }
        return !stray;
    }

    /** The link has ended, for whatever reason. */
    public void disconnected(Link ended) {
        if (link == ended) {
            link = null;
            report(Event.DISCONNECTED);
        }
    }

    /** Makes this the user's one link, and returns whether it carries on without loss where the last one stopped. */
    boolean connect(Link next, Hello hello) {
        // A login that the client gave up on may be authenticated after the one that it tried next.
        if (next.loginNumber() < loginNumber) {
            throw replaced();
        }
        loginNumber = next.loginNumber();
        Link old = link;
        link = next;
        if (old != null) {
            old.reject(replaced());
        }
        next.attach(this);
        pings.reset();
        heard = true;
        reportedSilent = false;
        pausedWhileWaiting = false;
        boolean resumed = welcome(next, hello);
        if (farewell != null) {
            if (!resumed) {
                post(RELIABLE, farewell, 0, farewell.length);
            }
            link = null;
            next.finish();
        }
        return resumed;
    }

    boolean isConnected() {
        return link != null;
    }

    boolean canResume() {
        return resume != null;
    }

    boolean isOut() {
        return farewell != null;
    }

    void send(MessageBuilder message) {
        send(RELIABLE, message.dataBuffer().array(), message.dataBuffer().position(), message.offset());
    }

    void send(int replaceableKind, byte[] message, int from, int length) {
        if (farewell == null) {
            post(replaceableKind, message, from, length);
        }
    }

    static void send(Link link, MessageBuilder message) {
        link.send(message.dataBuffer().array(), message.dataBuffer().position(), message.offset());
    }

    void flush(long nowNs) {
        if (link == null) {
            return;
        }
        if (match != null && pings.isAnswerDue()) {
            send(link, pings.answer(context.tools.out, resume == null ? 0 : resume.received, match, nowNs));
        }
        link.flush();
    }

    /** Sends MatchOver, unless an earlier one went out, and keeps it for later connections. */
    void dismiss(MessageBuilder matchOver) {
        send(matchOver);
        farewell = matchOver.sizedByteArray();
        match = null;
        Link last = link;
        link = null;
        if (last != null) {
            last.finish();
        }
    }

    /** Called once per tick, so that only time in which the server was listening counts as silence. */
    void watchForSilence(boolean paused) {
        if (heard || paused || link == null) {
            heard = false;
            silentTicks = 0;
            reportedSilent = false;
        } else if (!reportedSilent
                && (long) ++silentTicks * rules.settings().tickMs()
                        >= rules.settings().warningMs()) {
            reportedSilent = true;
            report(Event.SILENT);
        }
    }

    /** Queues an event of the server's own making, which no limit may drop. Logins and ticks bound their number. */
    void report(Event event) {
        if (match != null && match.isRunning() && seat != SPECTATOR) {
            inbox.putInt(1);
            inbox.putByte(event.ordinal());
        }
    }

    private void post(int replaceableKind, byte[] message, int from, int length) {
        if (resume != null) {
            resume.add(replaceableKind, message, from, length);
        }
        if (link != null) {
            link.send(message, from, length);
        }
    }

    private boolean welcome(Link next, Hello hello) {
        if (hello.session() == 0) {
            resume = null;
            return false;
        }
        boolean resumed = resume != null
                && resume.session == hello.session()
                && resume.reaches(hello.received(), context.bounds.get(Limit.QUEUED_OUTPUT_BYTES));
        if (resume == null || resume.session != hello.session()) {
            resume = new ResumeBuffer(
                    hello, rules.replaceableOpcodes().size(), context.bounds.get(Limit.RESUME_BUFFER_BYTES));
        } else if (!resumed) {
            resume.restart();
        }
        MessageBuilder out = context.tools.out;
        send(
                next,
                out.end(Welcome.createWelcome(
                        out,
                        Welcome.OPCODE,
                        resumed,
                        resume.received,
                        resumed ? hello.received() : resume.sent(),
                        Math.min(rules.settings().maxMessageBytes(), context.bounds.get(Limit.MESSAGE_BYTES)))));
        if (resumed) {
            resume.resend(hello.received(), next, out);
        }
        return resumed;
    }

    private void hear() {
        heard = true;
        if (reportedSilent) {
            reportedSilent = false;
            report(Event.HEARD);
        }
    }

    private void keepAlive(Match current, byte[] bytes, int from, int length, long nowNs) {
        KeepAlive message = context.tools.keepAlive;
        LibraryMessages.KEEP_ALIVE.point(message, context.tools.message.load(bytes, from, length));
        if (resume != null) {
            resume.acknowledge(message.received());
        }
        long roundTripNs = pings.receive(message, resume != null, nowNs);
        if (roundTripNs >= 0) {
            context.stats.roundTrip.record(roundTripNs);
            if (current.isRunning() && seat != SPECTATOR) {
                inbox.putInt(1 + Integer.BYTES);
                inbox.putByte(Event.ROUND_TRIP.ordinal());
                inbox.putInt((int) (roundTripNs / 1_000_000));
            }
        }
        // A running match answers with its next tick's write.
        if (!current.isRunning()) {
            flush(nowNs);
        }
    }

    private void enqueue(Event event, byte[] data, int from, int length) {
        if (inbox.size() + length > context.bounds.get(Limit.QUEUED_INPUT_BYTES)) {
            throw new RejectedException(RejectReason.RATE_LIMITED, "Too much input for one tick");
        }
        inbox.putInt(1 + length);
        inbox.putByte(event.ordinal());
        inbox.put(data, from, length);
    }

    private void beforeStart(Match waiting, Event event, long nowNs) {
        if (event == Event.FORFEIT) {
            waiting.forfeitBeforeStart(seat, nowNs);
        } else {
            pausedWhileWaiting = event == Event.APP_PAUSED;
        }
    }

    private static RejectedException replaced() {
        return new RejectedException(RejectReason.REPLACED, "A newer connection took over this seat");
    }

    private static Event eventOf(int opcode) {
        return switch (opcode) {
            case AppPaused.OPCODE -> Event.APP_PAUSED;
            case AppResumed.OPCODE -> Event.APP_RESUMED;
            case ForfeitMatch.OPCODE -> Event.FORFEIT;
            default -> Event.INPUT;
        };
    }
}
