package dev.fairtick.internal.connection;

import dev.fairtick.internal.session.ControlCodec;
import dev.fairtick.internal.tls.EngineFactory;
import dev.fairtick.internal.transport.Framing;
import dev.fairtick.internal.transport.FramingChoice;
import dev.fairtick.internal.transport.Scratch;
import dev.fairtick.internal.transport.Socket;
import dev.fairtick.internal.transport.Wire;
import dev.fairtick.internal.wire.States;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How one server speaks on a socket, and the buffers that all its sockets share. With no engines there is no TLS. */
public final class Transports {
    final ControlCodec codec = new ControlCodec();

    final Scratch scratch = new Scratch();
    final SpareQueues queues = new SpareQueues();
    final States states;
    private final ReadBatch reads = new ReadBatch(scratch);
    private final WriteBatch batch = new WriteBatch(scratch);
    private final @Nullable EngineFactory tlsEngines;
    private final FramingChoice.Offer framings;

    public Transports(
            @Nullable EngineFactory tlsEngines, Set<String> allowedOrigins, States states, int maxMessageBytes) {
        this.states = states;
        this.tlsEngines = tlsEngines;
        framings = new FramingChoice.Offer(scratch, maxMessageBytes, allowedOrigins, tlsEngines != null);
    }

    public ReadBatch reads() {
        return reads;
    }

    public WriteBatch batch() {
        return batch;
    }

    boolean hasTls() {
        return tlsEngines != null;
    }

    Framing newFraming(Consumer<Framing> onChoice) {
        return new FramingChoice(framings, onChoice);
    }

    Wire newWire(Socket socket, Wire.Listener listener) {
        return new Wire(socket, scratch, tlsEngines, listener);
    }
}
