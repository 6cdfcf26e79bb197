package dev.fairtick.internal.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.Applied;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.control.Offer;
import dev.fairtick.internal.control.Rejected;
import dev.fairtick.internal.control.Skipped;
import dev.fairtick.internal.control.Welcome;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.MessageBuffer;
import dev.fairtick.internal.wire.Verifier;
import java.util.List;

/** Reads and builds the messages that keep a connection going. Each result is valid until the next call. */
public final class ControlCodec {
    private final MessageBuilder out = new MessageBuilder();
    private final Verifier verifier = new Verifier();
    private final MessageBuffer in = new MessageBuffer();
    private final KeepAlive keepAlive = new KeepAlive();

    public MessageBuilder plainKeepAlive() {
        return keepAlive(0, 0, 0, 0, -1, 0, 0);
    }

    public MessageBuilder parked() {
        return finished(KeepAlive.createKeepAlive(out, KeepAlive.OPCODE, false, 0, 0, 0, 0, -1, 0, 0, 0));
    }

    public MessageBuilder skipped(long count) {
        return finished(Skipped.createSkipped(out, Skipped.OPCODE, count));
    }

    public MessageBuilder rejected(RejectReason reason, String text, boolean retry, String address) {
        // Through bytes, because a cut or foreign text may hold half a surrogate pair, on which the builder throws.
        int textOffset = out.createString(UTF_8.encode(text));
        int addressOffset = address.isEmpty() ? 0 : out.createString(address);
        return finished(Rejected.createRejected(
                out, Rejected.OPCODE, (short) reason.ordinal(), textOffset, retry, addressOffset));
    }

    public MessageBuilder offer(List<Integer> deltaOpcodes, long datagramId, byte[] datagramKeys) {
        short[] opcodes = new short[deltaOpcodes.size()];
        for (int i = 0; i < opcodes.length; i++) {
            opcodes[i] = deltaOpcodes.get(i).shortValue();
        }
        return finished(Offer.createOffer(
                out,
                Offer.OPCODE,
                Offer.createDeltaOpcodesVector(out, opcodes),
                datagramId,
                out.createByteVector(datagramKeys)));
    }

    MessageBuilder applied(long count) {
        return finished(Applied.createApplied(out, Applied.OPCODE, count));
    }

    MessageBuilder welcome(boolean resumed, long received, long sent, int maxMessageBytes) {
        return finished(Welcome.createWelcome(out, Welcome.OPCODE, resumed, received, sent, maxMessageBytes));
    }

    MessageBuilder keepAlive(
            long received, long ping, long pong, long heldNs, int nextTick, long untilTickNs, long inputDelayNs) {
        return finished(KeepAlive.createKeepAlive(
                out,
                KeepAlive.OPCODE,
                true,
                received,
                ping,
                pong,
                micros(heldNs),
                nextTick,
                micros(untilTickNs),
                micros(inputDelayNs),
                0));
    }

    KeepAlive readKeepAlive(byte[] bytes, int from, int length) {
        Refusals.requireWellFormed(LibraryMessages.KEEP_ALIVE, verifier, bytes, from, length);
        LibraryMessages.KEEP_ALIVE.point(keepAlive, in.load(bytes, from, length));
        return keepAlive;
    }

    /** Not {@code end}, whose result would be allocated for each keep-alive. */
    private MessageBuilder finished(int rootTable) {
        out.finish(rootTable);
        return out;
    }

    private static int micros(long nanos) {
        return (int) Math.max(0, Math.min(Integer.MAX_VALUE, nanos / 1_000));
    }
}
