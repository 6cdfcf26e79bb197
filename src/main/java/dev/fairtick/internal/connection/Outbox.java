package dev.fairtick.internal.connection;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.session.ControlCodec;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.transport.DatagramPath;
import dev.fairtick.internal.transport.Framing;
import dev.fairtick.internal.transport.Socket;
import dev.fairtick.internal.transport.Wire;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * One connection's messages from when they are sent until they go out together in one write. While the link is behind,
 * everything from the first replaceable message on waits in a backlog, where newer ones can still replace it.
 */
final class Outbox {
    enum Ending {
        SEND,
        /** Encrypt now, and leave the socket's write to a batch. */
        STAGE,
        /** Say goodbye on every layer. */
        CLOSE
    }

    /** Whether the client counts messages, and so must hear of those left out. */
    boolean announcesSkips;
    /** Whether messages pile up beyond the socket. */
    boolean lagging;

    /** Each is null unless the client takes it. */
    @Nullable
    Deltas deltas;

    @Nullable
    DatagramPath datagrams;

    private final Socket socket;
    private final Wire wire;

    private final ControlCodec codec;
    private final Stats stats;
    private final int limitBytes;
    private final SpareQueues queues;

    private ByteQueue messages;
    private @Nullable Backlog backlog;

    /** While the journal lacks what caused the messages, they stay, and only the connection's own words go out. */
    private boolean gated;

    private @Nullable ByteQueue ownWords;
    /** A copy of the socket's figure, so that a tick does not pull every socket into the processor's cache. */
    private int unsentBytes;

    /** Of the messages since nothing was waiting. The limit is on the others, so that any message can get through. */
    private int largest;

    private int count;
    private boolean overflowed;

    Outbox(Socket socket, Wire wire, Transports transports, Stats stats, int limitBytes) {
        this.socket = socket;
        this.wire = wire;
        codec = transports.codec;
        queues = transports.queues;
        messages = queues.none;
        this.stats = stats;
        this.limitBytes = limitBytes;
    }

    /** Past the limit it keeps nothing more, since a gap would be worse than an end. */
    void add(int kind, byte[] message, int from, int length) {
        if (overflowed) {
            return;
        }
        largest = waitingBytes() == 0 ? length : Math.max(largest, length);
        if (backlog == null && kind != Link.RELIABLE && (lagging || unsentBytes > 0)) {
            backlog = new Backlog();
        }
        if (backlog == null) {
            put(kind, message, from, length);
        } else if (backlog.add(kind, message, from, length)) {
            stats.count(Count.SKIPPED_MESSAGES);
        }
        overflowed = waitingBytes() - largest > limitBytes;
    }

    /** After all else, whatever the limit. */
    void addRejected(RejectReason reason, String text, boolean retry, String address) {
        releaseBacklog();
        putOwn(codec.rejected(reason, text, retry, address));
    }

    /** Even a lagging link must hear something now and then, so it gets its backlog with this. */
    void addKeepAlive() {
        releaseBacklog();
        putOwn(codec.plainKeepAlive());
    }

    void addParked() {
        putOwn(codec.parked());
    }

    void setGated(boolean now) {
        gated = now;
    }

    /** Call it whenever the socket has been written to. */
    void onSocketWritten() {
        unsentBytes = socket.unsentBytes() + (datagrams == null ? 0 : datagrams.waitingBytes());
    }

    void catchUp() {
        if (backlog != null && unsentBytes == 0 && !lagging) {
            releaseBacklog();
        }
    }

    boolean isEmpty() {
        return !hasMessages() && (datagrams == null || !datagrams.isDue(true));
    }

    boolean hasMessages() {
        return gated ? ownWords != null : !messages.isEmpty();
    }

    boolean isBehind() {
        return unsentBytes > 0;
    }

    boolean hasOverflowed() {
        return overflowed;
    }

    /** Of the messages that wait. */
    long bufferedBytes() {
        return messages.array().length + (backlog == null ? 0 : backlog.bufferedBytes());
    }

    void discard() {
        messages = queues.none;
        backlog = null;
        count = 0;
    }

    void write(Framing framing, Ending ending, @Nullable RejectedException cause) throws IOException {
        if (ending == Ending.CLOSE) {
            releaseBacklog();
        }
        wire.beginWrite();
        if (!gated) {
            framing.encode(messages, wire);
            queues.giveBack(messages);
            messages = queues.none;
            stats.addOnLoop(Count.SENT_MESSAGES, count);
            count = 0;
        }
        if (ownWords != null) {
            framing.encode(ownWords, wire);
            ownWords = null;
        }
        if (datagrams != null) {
            datagrams.transmit(wire);
        }
        switch (ending) {
            case SEND -> {
                wire.send();
                onSocketWritten();
            }
            case STAGE -> wire.stage();
            case CLOSE -> {
                framing.encodeClose(cause, wire);
                wire.sendAndEnd();
            }
        }
    }

    void releaseBacklog() {
        if (backlog != null) {
            backlog.drain((message, kind) -> put(kind, message, 0, message.length), skipped -> {
                if (announcesSkips) {
                    put(codec.skipped(skipped));
                }
            });
            backlog = null;
        }
    }

    private void putOwn(MessageBuilder message) {
        if (gated) {
            ownWords = ownWords != null ? ownWords : new ByteQueue();
            ownWords.putEntry(message.dataBuffer().array(), message.dataBuffer().position(), message.offset());
            stats.addOnLoop(Count.SENT_MESSAGES, 1);
        } else {
            put(message);
        }
    }

    void put(MessageBuilder message) {
        put(Link.RELIABLE, message.dataBuffer().array(), message.dataBuffer().position(), message.offset());
    }

    private long waitingBytes() {
        return (long) messages.size() + unsentBytes + (backlog == null ? 0 : backlog.bytes());
    }

    private void put(int kind, byte[] message, int from, int length) {
        messages = messages != queues.none ? messages : queues.take();
        if (kind == Link.RELIABLE || deltas == null) {
            messages.putEntry(message, from, length);
        } else {
            deltas.put(kind, message, from, length, messages);
        }
        count++;
    }
}
