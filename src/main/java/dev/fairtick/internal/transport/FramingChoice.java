package dev.fairtick.internal.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A server's framing until a connection's first bytes have chosen one of the three, which then takes its place. */
public final class FramingChoice implements Framing {
    private static final String HTTP_GET = "GET ";
    private static final int PREAMBLE_BYTES = 4;

    private final Offer offer;
    private final Consumer<Framing> onChoice;
    private String preamble = "";

    /** The framings that one server offers. */
    public static final class Offer {
        private final Scratch scratch;
        private final int maxMessageBytes;
        private final Set<String> allowedOrigins;
        private final @Nullable Framing classic;

        public Offer(Scratch scratch, int maxMessageBytes, Set<String> allowedOrigins, boolean overTls) {
            this.scratch = scratch;
            this.maxMessageBytes = maxMessageBytes;
            this.allowedOrigins = allowedOrigins;
            classic = overTls ? new ClassicFraming(scratch, maxMessageBytes) : null;
        }
    }

    public FramingChoice(Offer offer, Consumer<Framing> onChoice) {
        this.offer = offer;
        this.onChoice = onChoice;
    }

    @Override
    public void decode(byte[] bytes, int from, int length, Sink sink) {
        Framing chosen;
        int taken = Math.min(length, PREAMBLE_BYTES - preamble.length());
        preamble += new String(bytes, from, taken, ISO_8859_1);
        if (preamble.equals(StreamFraming.PREAMBLE)) {
            chosen = new StreamFraming(offer.maxMessageBytes);
        } else if (preamble.equals(HTTP_GET)) {
            chosen = new WebSocketFraming(offer.scratch, offer.maxMessageBytes, offer.allowedOrigins);
        } else if (offer.classic == null && Wire.PROXY_HEADERS.contains(preamble)) {
            throw new RejectedException(RejectReason.UNSUPPORTED_FRAMING, Wire.UNEXPECTED_PROXY);
        } else if (StreamFraming.PREAMBLE.startsWith(preamble) || HTTP_GET.startsWith(preamble)) {
            return;
        } else if (offer.classic != null) {
            chosen = offer.classic;
            taken = 0;
        } else {
            throw new RejectedException(
                    RejectReason.UNSUPPORTED_FRAMING, "This port has no TLS: begin with FTK1 or a WebSocket request");
        }
        onChoice.accept(chosen);
        chosen.decode(bytes, from + taken, length - taken, sink);
    }

    @Override
    public void encode(ByteQueue messages, Output output) throws IOException {
        // A client that has said nothing yet is most likely a classic one, and can be told why it is closed.
        (offer.classic != null ? offer.classic : new StreamFraming(offer.maxMessageBytes)).encode(messages, output);
    }
}
