package dev.fairtick.simulation;

import dev.fairtick.internal.store.Folder;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.random.RandomGenerator;

/** A journal's folder on a disk that can fail, tear a write, and lose what was not synced. */
public final class SimDisk {
    private static final int SECTOR_BYTES = 64;

    private static final class Content {
        byte[] bytes = {};
        int size;
        /** The file as of its last sync, if it has been written to since. */
        byte[] synced;

        void put(int position, byte[] source, int from, int length) {
            resize(length == 0 ? size : Math.max(size, position + length));
            System.arraycopy(source, from, bytes, Math.min(position, size), length);
        }

        void resize(int newSize) {
            synced = synced != null ? synced : Arrays.copyOf(bytes, size);
            bytes = newSize > bytes.length ? Arrays.copyOf(bytes, 2 * newSize) : bytes;
            Arrays.fill(bytes, Math.min(size, newSize), size, (byte) 0);
            size = newSize;
        }
    }

    /** Whether every write fails, after some of it has got there. */
    boolean full;

    int tornWrites;

    private final RandomGenerator random;
    private Map<String, Content> files = new TreeMap<>();
    /** The folder as of its last sync, and after each change of names since. */
    private final List<Map<String, Content>> listings = new ArrayList<>(List.of(Map.of()));

    SimDisk(RandomGenerator random) {
        this.random = random;
    }

    /** On a disk of its own, which never fails. */
    public static Folder newFolder() {
        SimTime time = new SimTime();
        return new SimDisk(new SplittableRandom(1)).mount(new SimProcess(time, new SimClock(time)));
    }

    Set<String> names() {
        return files.keySet();
    }

    long size() {
        return files.values().stream().mapToLong(file -> file.size).sum();
    }

    int size(String name) {
        return files.get(name).size;
    }

    /** The stored array itself, which may be longer than the file. */
    byte[] bytes(String name) {
        return files.get(name).bytes;
    }

    void flipBit(String name, int position) {
        files.get(name).bytes[position] ^= 1;
    }

    /** Any of the sectors written since a file's last sync may be there or not, but a file gets its whole new size only
     * after them. Changes of names are lost from the end. */
    void losePower() {
        files = new TreeMap<>(listings.get(random.nextInt(listings.size())));
        syncNames();
        for (Content file : files.values()) {
            if (file.synced != null) {
                byte[] old = file.synced;
                int size = random.nextInt(Math.min(old.length, file.size), Math.max(old.length, file.size) + 1);
                byte[] kept = Arrays.copyOf(old, size);
                for (int at = 0; at < Math.min(size, file.size); at += SECTOR_BYTES) {
                    if (random.nextInt(4) > 0 || (size == file.size && size > old.length)) {
                        System.arraycopy(
                                file.bytes, at, kept, at, Math.min(SECTOR_BYTES, Math.min(size, file.size) - at));
                    }
                }
                file.bytes = kept;
                file.size = size;
                file.synced = null;
            }
        }
    }

    Folder mount(SimProcess process) {
        return new Mount(process);
    }

    private void syncNames() {
        listings.clear();
        listings.add(new TreeMap<>(files));
    }

    /** The folder as one process sees it. */
    private final class Mount implements Folder {
        private final SimProcess process;

        Mount(SimProcess process) {
            this.process = process;
        }

        @Override
        public List<String> list() {
            return List.copyOf(files.keySet());
        }

        @Override
        public long size(String name) throws IOException {
            return find(name).size;
        }

        @Override
        public byte[] read(String name, long position, int most) throws IOException {
            step();
            Content file = find(name);
            return Arrays.copyOfRange(
                    file.bytes, (int) Math.min(position, file.size), (int) Math.min(position + most, file.size));
        }

        @Override
        public Folder.File open(String name) throws IOException {
            if (!files.containsKey(name)) {
                change(() -> files.put(name, new Content()));
            }
            return new Handle(files.get(name));
        }

        @Override
        public void rename(String name, String target) throws IOException {
            change(() -> files.put(target, files.remove(name)));
        }

        @Override
        public void delete(String name) throws IOException {
            change(() -> files.remove(name));
        }

        @Override
        public void sync() throws IOException {
            step();
            syncNames();
        }

        @Override
        public void close() {}

        private void change(Runnable change) throws IOException {
            step();
            change.run();
            listings.add(new TreeMap<>(files));
        }

        private void step() throws IOException {
            process.step(SimProcess.Step.STORE);
            if (process.isDead()) {
                throw new IOException("The process is dead");
            }
        }

        private Content find(String name) throws IOException {
            if (!files.containsKey(name)) {
                throw new NoSuchFileException(name);
            }
            return files.get(name);
        }

        private final class Handle implements Folder.File {
            private final Content file;

            Handle(Content file) {
                this.file = file;
            }

            @Override
            public void write(long position, byte[] bytes, int from, int length) throws IOException {
                if (!process.isDead() && (full || process.strikesAtNext(SimProcess.Step.STORE))) {
                    file.put((int) position, bytes, from, random.nextInt(length + 1));
                    tornWrites++;
                }
                step();
                if (full) {
                    throw new IOException("No space left on device");
                }
                file.put((int) position, bytes, from, length);
            }

            @Override
            public void truncate(long size) throws IOException {
                step();
                file.resize((int) Math.min(size, file.size));
            }

            @Override
            public void sync() throws IOException {
                step();
                file.synced = null;
            }

            @Override
            public void close() {}
        }
    }
}
