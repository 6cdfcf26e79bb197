package dev.fairtick.internal.store;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A real folder. Its files are for their owner alone, since they hold the seeds of matches that are being played. */
public final class DiskFolder implements Folder {
    private static final String LOCK = "lock";
    private static final int LARGEST_TRANSFER = 1 << 20;

    /** On POSIX, closing any descriptor of the lock file would free the lock, so a JVM must not open it twice. */
    private static final Set<Path> LOCKED_HERE = ConcurrentHashMap.newKeySet();

    private final Path path;
    private final FileChannel lock;

    private DiskFolder(Path path) throws IOException {
        this.path = path;
        lock = channel(LOCK);
    }

    /** Creates the folder if need be, and locks it. */
    public static Folder lock(Path folder) throws IOException {
        Path path;
        try {
            path = create(folder.toAbsolutePath()).toRealPath();
        } catch (IOException e) {
            throw new IOException("Cannot keep a journal in " + folder.toAbsolutePath() + ": " + e, e);
        }
        if (!LOCKED_HERE.add(path)) {
            throw inUse(path);
        }
        DiskFolder opened = null;
        try {
            opened = new DiskFolder(path);
            if (opened.lock.tryLock() != null) {
                return opened;
            }
        } catch (IOException | OverlappingFileLockException e) {
            abandon(path, opened);
            throw new IOException("Cannot keep a journal in " + path + ": " + e, e);
        }
        abandon(path, opened);
        throw inUse(path);
    }

    @Override
    public List<String> list() throws IOException {
        try (Stream<Path> files = Files.list(path)) {
            return files.map(file -> file.getFileName().toString()).toList();
        }
    }

    @Override
    public long size(String name) throws IOException {
        return Files.size(path.resolve(name));
    }

    @Override
    public byte[] read(String name, long position, int most) throws IOException {
        try (FileChannel file = FileChannel.open(path.resolve(name))) {
            byte[] bytes = new byte[(int) Math.max(0, Math.min(most, file.size() - position))];
            for (int done = 0; done < bytes.length; ) {
                // The JDK keeps a native buffer as large as the largest transfer.
                int count = file.read(
                        ByteBuffer.wrap(bytes, done, Math.min(LARGEST_TRANSFER, bytes.length - done)), position + done);
                if (count < 0) {
                    throw new EOFException(name + " has shrunk");
                }
                done += count;
            }
            return bytes;
        }
    }

    @Override
    public Folder.File open(String name) throws IOException {
        return new DiskFile(channel(name));
    }

    @Override
    public void rename(String name, String target) throws IOException {
        Files.move(path.resolve(name), path.resolve(target), StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void delete(String name) throws IOException {
        Files.deleteIfExists(path.resolve(name));
    }

    @Override
    public void sync() throws IOException {
        sync(path);
    }

    @Override
    public void close() throws IOException {
        abandon(path, this);
    }

    @Override
    public String toString() {
        return path.toString();
    }

    private FileChannel channel(String name) throws IOException {
        return FileChannel.open(
                path.resolve(name),
                Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE),
                permissions(path, "rw-------"));
    }

    /** A folder whose own name is not synced can vanish in a loss of power, with all that was synced in it. */
    private static Path create(Path folder) throws IOException {
        Path parent = folder.getParent();
        if (parent != null && !Files.isDirectory(folder)) {
            create(parent);
            Files.createDirectories(folder, permissions(folder, "rwx------"));
            sync(parent);
        }
        return folder;
    }

    /** Makes a folder's names survive a loss of power. Windows cannot open a folder, and journals its names itself. */
    public static void sync(Path folder) throws IOException {
        if (isPosix(folder)) {
            try (FileChannel names = FileChannel.open(folder)) {
                names.force(true);
            }
        }
    }

    private static void abandon(Path path, @Nullable DiskFolder opened) throws IOException {
        try {
            if (opened != null) {
                opened.lock.close();
            }
        } finally {
            LOCKED_HERE.remove(path);
        }
    }

    private static FileAttribute<?>[] permissions(Path path, String mode) {
        return isPosix(path)
                ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))}
                : new FileAttribute<?>[0];
    }

    private static boolean isPosix(Path path) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix");
    }

    private static IOException inUse(Path path) {
        return new IOException("Another server is using the journal in " + path
                + ": stop it first, or give each server its own folder");
    }

    private record DiskFile(FileChannel channel) implements Folder.File {
        @Override
        public void write(long position, byte[] bytes, int from, int length) throws IOException {
            for (int done = 0; done < length; ) {
                done += channel.write(
                        ByteBuffer.wrap(bytes, from + done, Math.min(LARGEST_TRANSFER, length - done)),
                        position + done);
            }
        }

        @Override
        public void truncate(long size) throws IOException {
            channel.truncate(size);
        }

        @Override
        public void sync() throws IOException {
            channel.force(false);
        }

        @Override
        public void close() throws IOException {
            channel.close();
        }
    }
}
