package dev.fairtick.internal.match;

import com.google.flatbuffers.Table;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;

/** A connection that keeps what it is sent. */
final class FakeLink implements Link {
    final ArrayDeque<byte[]> inFlight = new ArrayDeque<>();
    final long number;
    PlayerSession session;
    RejectReason rejected;
    boolean mayRetry;
    boolean classic;
    boolean discarding;

    /** It stands for any fault of the library. */
    boolean broken;

    long roundTripNs;
    int flushes;

    FakeLink(long number) {
        this.number = number;
    }

    void say(MessageBuilder message, long nowNs) {
        byte[] bytes = message.sizedByteArray();
        session.receive(bytes, 0, bytes.length, nowNs);
    }

    void close() {
        if (session != null) {
            session.disconnected(this);
            session = null;
        }
    }

    <M extends Table> List<M> all(Class<M> type) {
        MessageType<M> wanted = MessageType.of(type);
        return inFlight.stream()
                .filter(bytes -> Opcodes.read(bytes, 0, bytes.length) == wanted.opcode())
                .map(wanted::read)
                .toList();
    }

    List<Integer> opcodes() {
        return inFlight.stream()
                .map(bytes -> Opcodes.read(bytes, 0, bytes.length))
                .toList();
    }

    @Override
    public boolean isClassic() {
        return classic;
    }

    @Override
    public long socketNumber() {
        return number;
    }

    @Override
    public long loginNumber() {
        return number;
    }

    @Override
    public long roundTripBoundNs() {
        return roundTripNs;
    }

    @Override
    public void attach(PlayerSession seated) {
        session = seated;
    }

    @Override
    public void send(int kind, byte[] message, int from, int length) {
        if (session == null) {
            throw new AssertionError("A message for a link that has no seat");
        }
        if (broken) {
            throw new ArithmeticException();
        }
        if (!discarding) {
            inFlight.add(Arrays.copyOfRange(message, from, from + length));
        }
    }

    @Override
    public void flush() {
        flushes++;
    }

    @Override
    public void finish() {
        session = null;
    }

    @Override
    public void reject(RejectedException reason, boolean retry) {
        rejected = reason.getReason();
        mayRetry = retry;
        close();
    }
}
