package dev.fairtick.internal.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** What a server's framing makes of some bytes, fed to it in pieces of one size. */
public final class Decoding implements Framing.Sink {
    public static final int LIMIT = 300;

    private static final Scratch SCRATCH = new Scratch();

    public final List<String> messages = new ArrayList<>();
    public final String answer;
    public RejectReason rejected;

    private Framing framing;
    private boolean goodbye;

    public Decoding(byte[] input, int pieceSize, String... origins) throws IOException {
        framing = new FramingChoice(
                new FramingChoice.Offer(SCRATCH, LIMIT, Set.of(origins), false), chosen -> framing = chosen);
        RejectedException cause = null;
        try {
            for (int at = 0; at < input.length; at += pieceSize) {
                byte[] piece = Arrays.copyOfRange(input, at, Math.min(input.length, at + pieceSize));
                framing.decode(piece, 0, piece.length, this);
            }
        } catch (RejectedException e) {
            cause = e;
            rejected = e.getReason();
        }
        StringBuilder written = new StringBuilder();
        Output output = (plaintext, oneRecord) -> written.append(ISO_8859_1.decode(plaintext));
        framing.encode(new ByteQueue(), output);
        if (cause != null || goodbye) {
            framing.encodeClose(cause, output);
        }
        answer = written.toString();
    }

    @Override
    public void onMessage(byte[] bytes, int from, int length) {
        messages.add(new String(bytes, from, length, ISO_8859_1));
    }

    @Override
    public void onGoodbye() {
        goodbye = true;
    }
}
