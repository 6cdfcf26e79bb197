package dev.fairtick.internal.store;

import dev.fairtick.internal.wire.ByteQueue;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** The files of one folder, which is locked against other servers until it is closed. A simulation has its own. */
public interface Folder extends Closeable {
    /** A file that is open for writing. */
    interface File extends Closeable {
        void write(long position, byte[] bytes, int from, int length) throws IOException;

        void truncate(long size) throws IOException;

        void sync() throws IOException;
    }

    List<String> list() throws IOException;

    long size(String name) throws IOException;

    /** Reads this many bytes, or as many as there are. */
    byte[] read(String name, long position, int most) throws IOException;

    /** Creates the file if need be. */
    File open(String name) throws IOException;

    /** Replaces the target in one step. */
    void rename(String name, String target) throws IOException;

    /** By way of a draft, so that a crash leaves the old content or the new. A {@link #sync} must follow. */
    default void replace(String name, String draft, ByteQueue content) throws IOException {
        try (File file = open(draft)) {
            file.write(0, content.array(), content.head(), content.size());
            file.truncate(content.size());
            file.sync();
        }
        rename(draft, name);
    }

    /** Does nothing if there is no such file. */
    void delete(String name) throws IOException;

    /** Makes the names of the files survive a loss of power. */
    void sync() throws IOException;
}
