package dev.fairtick.internal.store;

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

    /** Does nothing if there is no such file. */
    void delete(String name) throws IOException;

    /** Makes the names of the files survive a loss of power. */
    void sync() throws IOException;
}
