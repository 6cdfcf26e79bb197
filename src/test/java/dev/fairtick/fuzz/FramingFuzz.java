package dev.fairtick.fuzz;

import static dev.fairtick.support.Frames.ascii;
import static dev.fairtick.support.Frames.stream;
import static dev.fairtick.support.Frames.webSocket;

import dev.fairtick.internal.transport.Decoding;
import dev.fairtick.support.Frames;
import dev.fairtick.support.Messages;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** A framing only ever refuses, keeps to its limit, and makes the same of a stream wherever that is cut. */
public final class FramingFuzz {
    private FramingFuzz() {}

    static List<byte[]> samples() {
        byte[] message = Messages.note(1, "x".repeat(130)).sizedByteArray();
        return List.of(
                Frames.join(ascii("FTK1"), stream(message), stream(new byte[8]), stream(message)),
                Frames.join(
                        ascii(Frames.UPGRADE),
                        webSocket(0x82, message),
                        webSocket(0x02, ascii("a")),
                        webSocket(0x89, ascii("ping")),
                        webSocket(0x80, ascii("b")),
                        webSocket(0x88, (byte) 3, (byte) 0xE8, (byte) 'k')));
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        passes(input);
    }

    static boolean passes(byte[] input) throws IOException {
        Decoding whole = new Decoding(input, Math.max(1, input.length));
        Decoding pieces = new Decoding(input, 1 + Math.floorMod(Arrays.hashCode(input), 7));
        if (!whole.messages.equals(pieces.messages)
                || whole.rejected != pieces.rejected
                || !whole.answer.equals(pieces.answer)) {
            throw new AssertionError("Where the stream is cut makes a difference");
        }
        if (whole.messages.stream().anyMatch(message -> message.length() > Decoding.LIMIT)) {
            throw new AssertionError("A message is over the limit");
        }
        return whole.rejected == null;
    }
}
