package dev.fairtick.internal.viewing;

import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Cursor;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A replay as a ZIP file, whose layout docs/reference/formats.md has. Reading throws {@link IllegalArgumentException} for
 * nonsense.
 */
final class ReplayFile {
    private static final String INDEX = "index";

    private ReplayFile() {}

    /** Sides with the same messages, as a team's players have, share one body. */
    static void writeBlock(ZipOutputStream zip, int number, Map<Long, Track> tracks) throws IOException {
        Map<ByteBuffer, Long> owners = new HashMap<>();
        for (var side : tracks.entrySet()) {
            byte[] key = side.getValue().key.toArray();
            byte[] body = side.getValue().body.toArray();
            long owner = owners.computeIfAbsent(ByteBuffer.wrap(body), same -> side.getKey());
            ByteQueue entry = new ByteQueue();
            entry.putEntry(key, 0, key.length);
            entry.putLong(owner);
            entry.put(body, 0, owner == side.getKey() ? body.length : 0);
            write(zip, side.getKey() + "/" + number, entry.toArray());
        }
    }

    static void writeIndex(ZipOutputStream zip, ReplayIndex index) throws IOException {
        write(zip, INDEX, index.encode());
    }

    static ReplayIndex readIndex(Path file) throws IOException {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            byte[] index = read(zip, INDEX);
            return ReplayIndex.decode(index != null ? index : new byte[0]);
        }
    }

    /** An empty one where the side had no seat. */
    static Block readBlock(Path file, ReplayIndex index, long side, int number) throws IOException {
        byte[] key = {};
        byte[] body = {};
        try (ZipFile zip = new ZipFile(file.toFile())) {
            byte[] entry = read(zip, side + "/" + number);
            if (entry != null) {
                Cursor in = new Cursor().over(entry, 0, entry.length);
                key = in.getBytes(in.getInt());
                long owner = in.getLong();
                byte[] shared = owner == side ? entry : read(zip, owner + "/" + number);
                in.over(shared != null ? shared : body, 0, shared != null ? shared.length : 0);
                in.skip((long) in.getInt() + Long.BYTES);
                body = in.getBytes(in.remaining());
            }
        }
        return new Block(key, body, index.blockTicks().get(number), index.replaceableOpcodes());
    }

    private static void write(ZipOutputStream zip, String name, byte[] bytes) throws IOException {
        zip.putNextEntry(new ZipEntry(name));
        zip.write(bytes);
    }

    /** ZipFile does not check an entry's sum by itself. */
    private static byte @Nullable [] read(ZipFile zip, String name) throws IOException {
        ZipEntry entry = zip.getEntry(name);
        if (entry == null) {
            return null;
        }
        try (InputStream in = zip.getInputStream(entry)) {
            byte[] bytes = in.readAllBytes();
            CRC32 sum = new CRC32();
            sum.update(bytes);
            if (sum.getValue() != entry.getCrc()) {
                throw new IOException("Its part " + name + " is damaged");
            }
            return bytes;
        }
    }
}
