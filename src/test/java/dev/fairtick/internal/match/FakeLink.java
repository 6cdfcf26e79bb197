package dev.fairtick.internal.match;

import com.google.flatbuffers.Table;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;

/** A connection that keeps what it is sent. */
final class FakeLink implements Link {
    final ArrayDeque<byte[]> inFlight = new ArrayDeque<>();
    final long loginNumber;
    Endpoint endpoint;
    RejectReason rejected;
    boolean classic;
    boolean discarding;
    int flushes;

    FakeLink(long loginNumber) {
        this.loginNumber = loginNumber;
    }

    void say(MessageBuilder message, long nowNs) {
        byte[] bytes = message.sizedByteArray();
        endpoint.receive(bytes, 0, bytes.length, nowNs);
    }

    void close() {
        if (endpoint != null) {
            endpoint.disconnected(this);
            endpoint = null;
        }
    }

    <M extends Table> List<M> all(Class<M> type) {
        MessageType<M> wanted = new MessageType<>(type);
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
    public long loginNumber() {
        return loginNumber;
    }

    @Override
    public void attach(Endpoint seat) {
        endpoint = seat;
    }

    @Override
    public void send(byte[] message, int from, int length) {
        if (endpoint == null) {
            throw new AssertionError("A message for a link that has no seat");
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
        endpoint = null;
    }

    @Override
    public void reject(RejectedException reason) {
        rejected = reason.getReason();
        close();
    }
}
