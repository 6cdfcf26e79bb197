package dev.fairtick.internal.viewing;

import dev.fairtick.internal.wire.Cursor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipFile;

/** A replay's index and its blocks are read or refused. */
public final class ReplayFuzz {
    private static final int MOST_SAMPLE_BYTES = 2_000;
    private static final List<Integer> REPLACEABLE =
            ReplayIndex.decode(samples().get(0)).replaceableOpcodes();

    private ReplayFuzz() {}

    public static List<byte[]> samples() {
        try (Stream<Path> files = Files.list(Path.of("src/test/resources/replay-v1"));
                ZipFile zip = new ZipFile(files.findFirst().orElseThrow().toFile())) {
            byte[] entry = zip.getInputStream(zip.getEntry("0/0")).readAllBytes();
            Cursor in = new Cursor().over(entry, 0, entry.length);
            in.skip((long) in.getInt() + Long.BYTES);
            int body = in.position();
            while (in.position() - body < MOST_SAMPLE_BYTES) {
                in.getVarint();
                in.skip(in.getVarint());
            }
            return List.of(
                    zip.getInputStream(zip.getEntry("index")).readAllBytes(),
                    Arrays.copyOfRange(entry, body, in.position()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static void fuzzerTestOneInput(byte[] input) {
        passes(input);
    }

    public static boolean passes(byte[] input) {
        return isIndex(input) | isBlock(input);
    }

    private static boolean isIndex(byte[] input) {
        try {
            ReplayIndex index = ReplayIndex.decode(input);
            index.rules();
            return index.blockTicks().get(index.blockAt(index.lastTick())) != null;
        } catch (IllegalArgumentException refused) {
            return false;
        }
    }

    private static boolean isBlock(byte[] input) {
        try {
            Block block = new Block(new byte[0], input, 0, REPLACEABLE);
            while (block.nextTick() != Integer.MAX_VALUE) {
                block.next();
            }
            return true;
        } catch (IllegalArgumentException refused) {
            return false;
        }
    }
}
