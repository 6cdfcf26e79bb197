package dev.fairtick.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.support.Allocation;
import dev.fairtick.support.Battlefield;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeltaTest {
    /** The C# and TypeScript decoders read it too. Each line is a base, a delta, and the message or "damaged", in hex. */
    private static final Path VECTORS = Path.of("src/clients/behaviour/deltas.txt");

    private static final int STREAM_FRAMING_BYTES = 4;

    private final DeltaEncoder encoder = new DeltaEncoder();

    private static ByteQueue queue(byte[] bytes) {
        ByteQueue queue = new ByteQueue();
        queue.put(bytes, 0, bytes.length);
        return queue;
    }

    /** Null where the message goes whole. */
    private byte[] deltaOf(byte[] base, byte[] target) {
        ByteQueue delta = new ByteQueue();
        if (!encoder.encode(queue(base), queue(target), delta)) {
            return null;
        }
        assertThat(Delta.apply(base, delta.toArray(), 0, delta.size())).isEqualTo(target);
        return delta.toArray();
    }

    private double meanBytes(Supplier<MessageBuilder> states) {
        byte[] base = states.get().sizedByteArray();
        long bytes = 0;
        for (int i = 0; i < 1_000; i++) {
            byte[] next = states.get().sizedByteArray();
            bytes += STREAM_FRAMING_BYTES + Objects.requireNonNullElse(deltaOf(base, next), next).length;
            base = next;
        }
        return bytes / 1_000.0;
    }

    @ParameterizedTest
    @ValueSource(floats = {3, 30})
    void aWorldOfWhichATenthMovesIsSmall(float speed) {
        Battlefield world = new Battlefield(1);

        assertThat(meanBytes(() -> world.step(speed).asStructs())).isLessThan(240);
        assertThat(meanBytes(() -> world.step(speed).asTables())).isLessThan(175);
    }

    @Test
    void randomBytesGoWhole() {
        Random random = new Random(1);
        byte[] base = new byte[4_000];
        byte[] target = new byte[4_000];
        random.nextBytes(base);
        random.nextBytes(target);

        assertThat(deltaOf(base, target)).isNull();
    }

    /** Words change, by one amount or by any, and runs of them come, go and move. */
    private static int[] edit(int[] words, Random random) {
        List<Integer> edited = new ArrayList<>(Arrays.stream(words).boxed().toList());
        int step = random.nextInt() >> random.nextInt(32);
        for (int edits = random.nextInt(8); edits > 0 && !edited.isEmpty(); edits--) {
            int at = random.nextInt(edited.size());
            int end = Math.min(edited.size(), at + random.nextInt(60));
            switch (random.nextInt(5)) {
                case 0 -> edited.set(at, edited.get(at) + (random.nextInt() >> random.nextInt(32)));
                case 1 -> edited.subList(at, end).clear();
                case 2 ->
                    edited.addAll(
                            random.nextBoolean() ? at : edited.size(),
                            random.ints(end - at).boxed().toList());
                case 3 -> edited.addAll(random.nextInt(edited.size()), List.copyOf(edited.subList(at, end)));
                default -> {
                    for (int stride = 1 + random.nextInt(9); at < end; at += stride) {
                        edited.set(at, edited.get(at) + step);
                    }
                }
            }
        }
        return edited.stream().mapToInt(Integer::intValue).toArray();
    }

    private static byte[] bytesOf(int[] words) {
        ByteQueue bytes = new ByteQueue();
        Arrays.stream(words).forEach(bytes::putInt);
        return bytes.toArray();
    }

    @Test
    void anyEditComesBackExactlyAndNoDamageGivesAnotherMessage() {
        int encoded = 0;
        for (int seed = 0; seed < 5_000; seed++) {
            Random random = new Random(seed);
            int[] words =
                    random.ints(random.nextInt(300), 0, 1 << random.nextInt(31)).toArray();
            byte[] base = bytesOf(words);
            byte[] target = bytesOf(edit(words, random));
            byte[] delta = deltaOf(base, target);
            if (delta != null) {
                encoded++;
                delta[random.nextInt(delta.length)] ^= (byte) (1 + random.nextInt(255));
                assertThat(decodeOrNull(base, delta)).as("seed " + seed).isIn(null, target);
            }
        }
        assertThat(encoded).isGreaterThan(4_000);
    }

    @Test
    void encodingAllocatesNothing() {
        Battlefield world = new Battlefield(1);
        ByteQueue base = queue(world.asTables().sizedByteArray());
        ByteQueue target = queue(world.step(300).asTables().sizedByteArray());
        ByteQueue delta = new ByteQueue();

        assertThat(Allocation.of(() -> encoder.encode(base, target, delta))).isZero();
    }

    private static byte[] decodeOrNull(byte[] base, byte[] delta) {
        try {
            return Delta.apply(base, delta, 0, delta.length);
        } catch (IllegalArgumentException damaged) {
            return null;
        }
    }

    @Test
    void theSharedVectorsDecode() throws IOException {
        HexFormat hex = HexFormat.of();
        assertThat(Files.readAllLines(VECTORS)).hasSizeGreaterThan(50).allSatisfy(line -> {
            String[] parts = line.split(" ");
            byte[] message = decodeOrNull(hex.parseHex(parts[0]), hex.parseHex(parts[1]));
            assertThat(message == null ? "damaged" : hex.formatHex(message)).isEqualTo(parts[2]);
        });
    }
}
