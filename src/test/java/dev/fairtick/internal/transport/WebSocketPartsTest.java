package dev.fairtick.internal.transport;

import static dev.fairtick.support.Frames.UPGRADE;
import static dev.fairtick.support.Frames.ascii;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.fairtick.internal.control.Part;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class WebSocketPartsTest {
    private static final Output NOWHERE = (plaintext, oneRecord) -> plaintext.position(plaintext.limit());

    private final ByteQueue queue = new ByteQueue();
    private int largestWrite;

    @Test
    void aLargeMessageComesAsPartsThatJoinToIt() throws IOException {
        for (int length : new int[] {2049, 4096, 4097, 200_000}) {
            queue.clear();
            byte[] before = add(2048);
            byte[] large = add(length);
            byte[] after = add(10);
            List<byte[]> frames = framesFor("/any?room=7&parts=1");
            assertThat(frames.remove(0)).isEqualTo(before);
            assertThat(frames.remove(frames.size() - 1)).isEqualTo(after);
            ByteBuffer joined = ByteBuffer.allocate(length);
            for (byte[] frame : frames) {
                Part part = Part.getRootAsPart(ByteBuffer.wrap(frame));
                assertThat(part.opcode()).isEqualTo(Part.OPCODE);
                assertThat(part.total()).isEqualTo(length);
                joined.put(part.bytesAsByteBuffer());
            }
            assertThat(joined.array()).isEqualTo(large);
            assertThat(largestWrite).isLessThan(2100);
        }
    }

    @Test
    void manySmallMessagesDoNotShareALargeRecord() throws IOException {
        byte[][] messages = new byte[500][];
        Arrays.setAll(messages, this::add);
        assertThat(framesFor("/?parts=1")).containsExactly(messages);
        assertThat(largestWrite).isLessThan(2100);
    }

    @Test
    void aClientThatDoesNotAskGetsWholeMessages() throws IOException {
        byte[] large = add(200_000);
        for (String target : List.of("/", "/parts=1", "/a&parts=1", "/?parts=10", "/?spareparts=1", "/?a=b?parts=1")) {
            assertThat(framesFor(target)).as(target).containsExactly(large);
            assertThat(largestWrite).isEqualTo(16_000);
        }
    }

    @Test
    void partsAllocateNothing() throws IOException {
        add(20_000);
        Framing framing = upgraded("/?parts=1");
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        framing.encode(queue, NOWHERE);
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < 1000; i++) {
            framing.encode(queue, NOWHERE);
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(8000);
    }

    private byte[] add(int length) {
        byte[] message = new byte[length];
        new Random(length).nextBytes(message);
        queue.putEntry(message, 0, length);
        return message;
    }

    private static Framing upgraded(String target) throws IOException {
        List<Framing> chosen = new ArrayList<>();
        byte[] request = ascii(UPGRADE.replace("/any", target));
        new FramingChoice(new FramingChoice.Offer(new Scratch(), 300, Set.of(), false), chosen::add)
                .decode(request, 0, request.length, (bytes, from, length) -> {});
        chosen.get(0).encode(new ByteQueue(), NOWHERE);
        return chosen.get(0);
    }

    private List<byte[]> framesFor(String target) throws IOException {
        ByteArrayOutputStream written = new ByteArrayOutputStream();
        largestWrite = 0;
        upgraded(target).encode(queue, (plaintext, oneRecord) -> {
            largestWrite = Math.max(largestWrite, plaintext.remaining());
            written.write(plaintext.array(), plaintext.position(), plaintext.remaining());
        });
        List<byte[]> frames = new ArrayList<>();
        ByteBuffer in = ByteBuffer.wrap(written.toByteArray());
        while (in.hasRemaining()) {
            assertThat(in.get()).isEqualTo((byte) 0x82);
            int length = in.get();
            byte[] frame = new byte[length == 127 ? (int) in.getLong() : length == 126 ? in.getChar() : length];
            in.get(frame);
            frames.add(frame);
        }
        return frames;
    }
}
