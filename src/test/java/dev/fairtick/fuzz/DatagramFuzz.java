package dev.fairtick.fuzz;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.transport.HostileClient;
import dev.fairtick.support.Frames;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/** Whatever packets a client with the keys sends, the server only ever refuses. Each has a length, a delay and a way. */
public final class DatagramFuzz {
    private DatagramFuzz() {}

    static List<byte[]> samples() {
        byte[] stream = Frames.join(Frames.stream(new byte[8]), Frames.stream(new byte[20]));
        return List.of(Frames.join(
                packet(0, new byte[] {1, 0, 0, 0, 0, 0, 0, 0, 0}),
                packet(10, new byte[] {3, 0, 0, 0, 0, 0, 0, 0, 0}),
                packet(20, data(0, 0, 10, Arrays.copyOfRange(stream, 10, stream.length))),
                packet(11, data(704, 0, 0, new byte[0])),
                packet(250, data(704, 704, 0, Arrays.copyOf(stream, 16))),
                packet(254, data(1_408, 0, stream.length, stream))));
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        passes(input);
    }

    static boolean passes(byte[] input) throws IOException {
        HostileClient client = new HostileClient();
        try {
            for (int at = 0; at + 2 < input.length; at += 2 + (input[at] & 0xFF)) {
                byte[] body = Arrays.copyOfRange(input, at + 2, at + 2 + (input[at] & 0xFF));
                client.send(body, (input[at + 1] & 1) != 0, 2 * (input[at + 1] & 0xFF));
            }
        } catch (RejectedException refused) {
            return false;
        }
        return client.messages == 4;
    }

    private static byte[] packet(int delayAndWay, byte[] body) {
        return Frames.join(new byte[] {(byte) body.length, (byte) delayAndWay}, body);
    }

    private static byte[] data(int acknowledged, int gap, int offset, byte[] bytes) {
        ByteBuffer body = ByteBuffer.allocate(12 + bytes.length).order(ByteOrder.LITTLE_ENDIAN);
        return body.putShort((short) 0)
                .putInt(acknowledged)
                .putShort((short) gap)
                .putInt(offset)
                .put(bytes)
                .array();
    }
}
