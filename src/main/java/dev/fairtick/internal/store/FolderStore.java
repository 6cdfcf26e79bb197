package dev.fairtick.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.store.Store.Hang;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Journals in a folder that one server has to itself. docs/reference/formats.md has the layout. */
public final class FolderStore implements Store {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.Journal");
    /** Version 1 lacks some events, and is read by the same code. */
    private static final int VERSION = 2;

    private static final String FORMAT = "format";
    private static final Pattern FORMAT_LINE = Pattern.compile("fairtick journal (\\d{1,9})\n");
    private static final Pattern JOURNAL = Pattern.compile("\\p{XDigit}{16}\\.match");

    /** A journal's file begins with two copies of the match's id: with neither, the match could get no result. */
    private static final int ID_BYTES = 400;

    private static final int HEADER_BYTES = 2 * ID_BYTES;
    private static final int LARGEST_FILE = 1 << 30;

    private final Folder folder;
    private final boolean synced;
    private final Clock clock;
    private final FolderLog log;
    private final TombstoneFile tombstones;
    private final BookingFile bookings;
    private final Records records = new Records();
    private final Map<String, Long> keys = new HashMap<>();
    private final Map<Long, String> ids = new LinkedHashMap<>();
    private final Set<Long> hung = new HashSet<>();
    private boolean closed;

    private FolderStore(Folder folder, boolean synced, int mostRemembered, Clock clock, RandomGenerator random) {
        this.folder = folder;
        this.synced = synced;
        this.clock = clock;
        log = new FolderLog(folder, synced, random.nextLong());
        byte[] secret = new byte[SECRET_BYTES];
        random.nextBytes(secret);
        bookings = new BookingFile(folder, synced, secret, clock, keys::containsKey);
        tombstones = new TombstoneFile(folder, synced, mostRemembered);
    }

    /** Takes over what an earlier server left. If it throws, it has closed the folder. */
    public static Store open(Folder folder, boolean synced, int mostRemembered, Clock clock, RandomGenerator random)
            throws IOException {
        try {
            FolderStore store = new FolderStore(folder, synced, mostRemembered, clock, random);
            store.requireFormat();
            if (!store.tombstones.load(clock.epochMillis())) {
                LOG.error(
                        "The list of finished matches in {} is damaged, so only new tickets can start a match", folder);
            }
            store.findJournals();
            store.salvageLog();
            store.bookings.load();
            return store;
        } catch (IOException | RuntimeException e) {
            folder.close();
            throw new IOException("Cannot open the journal in " + folder + ": " + e.getMessage(), e);
        }
    }

    /** A guess, made without the lock. */
    public static boolean hasMatches(Path path) {
        try (Stream<Path> files = Files.list(path)) {
            return files.anyMatch(
                    file -> JOURNAL.matcher(file.getFileName().toString()).matches());
        } catch (IOException | UncheckedIOException noFolder) {
            return false;
        }
    }

    @Override
    public long createdAtMillis() {
        return tombstones.createdAtMillis;
    }

    @Override
    public long forgottenUpToMillis() {
        return tombstones.forgottenUpToMillis;
    }

    @Override
    public byte[] secret() {
        return bookings.secret();
    }

    @Override
    public Bookings bookings() {
        return bookings;
    }

    @Override
    public long leaseNs() {
        return 0;
    }

    @Override
    public void append(long segment, long batch, byte[] bytes) throws IOException {
        log.append(segment, batch, bytes);
    }

    @Override
    public void write(Collection<Piece> pieces) throws IOException {
        requireOpen();
        for (Piece piece : pieces) {
            if (ids.containsKey(piece.key)) {
                write(nameOf(piece.key), HEADER_BYTES + piece.position, piece.bytes);
            }
        }
    }

    @Override
    public void dropLog(long segment) throws IOException {
        requireOpen();
        log.drop(segment);
    }

    @Override
    public byte[] read(long key, long position, int most) throws IOException {
        requireOpen();
        return ids.containsKey(key) ? folder.read(nameOf(key), HEADER_BYTES + position, most) : new byte[0];
    }

    @Override
    public void note(Hang hang) throws IOException {
        requireOpen();
        if (ids.containsKey(hang.key())) {
            ByteQueue body = new ByteQueue();
            body.putInt(hang.ticks());
            body.putLong(hang.userId());
            ByteQueue record = new ByteQueue();
            records.put(record, hang.key(), 0, body.array(), body.head(), body.size());
            write(hangNameOf(hang.key()), 0, record);
            hung.add(hang.key());
        }
    }

    @Override
    public Notes notesOn(long key) throws IOException {
        requireOpen();
        byte[] record = hung.contains(key) ? folder.read(hangNameOf(key), 0, ID_BYTES) : new byte[0];
        Hang hang = records.check(key, 0, record, 0, record.length) < 0
                ? null
                : new Hang(key, Bytes.getInt(record, 1), Bytes.getLong(record, 1 + Integer.BYTES));
        return new Notes(hang, false);
    }

    @Override
    public Location locate(String matchId, @Nullable Claim claim, boolean mayAdopt) throws IOException {
        requireOpen();
        TombstoneFile.Entry finished = tombstones.find(matchId);
        if (finished != null) {
            return new Finished(finished.tombstone().summary());
        }
        if (claim != null && !keys.containsKey(matchId)) {
            create(matchId, claim.key());
        }
        Long key = keys.get(matchId);
        return key == null ? new Absent() : new Here(key);
    }

    @Override
    public List<Owned> owned() {
        return ids.entrySet().stream()
                .map(id -> new Owned(id.getValue(), id.getKey()))
                .toList();
    }

    @Override
    public void retire(long key, @Nullable Tombstone tombstone) throws IOException {
        requireOpen();
        String matchId = ids.get(key);
        if (matchId == null) {
            return;
        }
        folder.delete(hangNameOf(key));
        hung.remove(key);
        if (tombstone != null && tombstones.find(matchId) == null) {
            tombstones.add(new TombstoneFile.Entry(matchId, key, clock.epochMillis(), tombstone));
        }
        folder.delete(nameOf(key));
        ids.remove(key);
        keys.remove(matchId);
    }

    @Override
    public List<Owned> upkeep(int room) throws IOException {
        requireOpen();
        tombstones.expire(clock.epochMillis());
        return List.of();
    }

    @Override
    public void close() throws IOException {
        if (!closed) {
            try (folder) {
                log.close();
                salvageLog();
            } finally {
                closed = true;
            }
        }
    }

    /** A line that makes no sense is damage and not a later format, and every record has a checksum of its own. */
    private void requireFormat() throws IOException {
        Matcher line = FORMAT_LINE.matcher(
                folder.list().contains(FORMAT) ? new String(folder.read(FORMAT, 0, 64), UTF_8) : "");
        if (!line.matches() || Integer.parseInt(line.group(1)) < VERSION) {
            ByteQueue text = new ByteQueue();
            text.put(UTF_8.encode("fairtick journal " + VERSION + "\n"));
            folder.delete(FORMAT);
            write(FORMAT, 0, text);
        } else if (Integer.parseInt(line.group(1)) > VERSION) {
            throw new IOException(
                    "it has format version " + line.group(1) + ", and this release reads up to " + VERSION);
        }
    }

    private void findJournals() throws IOException {
        Set<String> names = Set.copyOf(folder.list());
        for (String name :
                names.stream().filter(JOURNAL.asMatchPredicate()).sorted().toList()) {
            long key = HexFormat.fromHexDigitsToLong(name, 0, 16);
            String matchId = idIn(key, folder.read(name, 0, HEADER_BYTES));
            boolean isEmpty = folder.size(name) <= HEADER_BYTES;
            if (matchId == null && !isEmpty) {
                LOG.error("{} in {} is too damaged to name its match, which therefore gets no result", name, folder);
                folder.rename(name, name + ".damaged");
            } else if (matchId == null || tombstones.find(matchId) != null) {
                folder.delete(name);
            } else {
                ids.put(key, matchId);
                keys.put(matchId, key);
                if (names.contains(hangNameOf(key))) {
                    hung.add(key);
                }
            }
        }
    }

    private void salvageLog() throws IOException {
        List<String> files = log.files();
        Map<Long, Long> sizes = new HashMap<>();
        for (long key : ids.keySet()) {
            sizes.put(key, Math.max(0, folder.size(nameOf(key)) - HEADER_BYTES));
        }
        LogSalvage salvage = new LogSalvage(sizes);
        List<String> present = folder.list();
        for (String name : files) {
            if (!present.contains(name)) {
                LOG.error(
                        "{} has been deleted from {}, so the matches that it may have been part of cannot go on",
                        name,
                        folder);
                salvage.addLost();
                continue;
            }
            // What goes into the journals must not be lost from the log before it is whole in them.
            write(name, 0, new ByteQueue());
            salvage.add(folder.read(name, 0, LARGEST_FILE), FolderLog.markOf(name));
            write(salvage.takePieces());
        }
        write(salvage.damageMarks());
        log.delete(files);
        // A torn end that came back would look like damage.
        folder.sync();
    }

    private void create(String matchId, long key) throws IOException {
        byte[] id = matchId.getBytes(UTF_8);
        ByteQueue header = new ByteQueue();
        for (int at = 0; at < HEADER_BYTES; at += ID_BYTES) {
            records.put(header, key, at, id, 0, id.length);
            header.put(new byte[ID_BYTES], 0, at + ID_BYTES - header.size());
        }
        try {
            write(nameOf(key), 0, header);
            if (synced) {
                folder.sync();
            }
        } catch (IOException e) {
            folder.delete(nameOf(key));
            throw e;
        }
        ids.put(key, matchId);
        keys.put(matchId, key);
    }

    private @Nullable String idIn(long key, byte[] header) {
        for (int at = 0; at < header.length; at += ID_BYTES) {
            int length = records.check(key, at, header, at, header.length);
            if (length > 0) {
                return new String(header, at + ByteQueue.varintSize(length), length, UTF_8);
            }
        }
        return null;
    }

    private void write(String name, long position, ByteQueue bytes) throws IOException {
        try (Folder.File file = folder.open(name)) {
            file.write(position, bytes.array(), bytes.head(), bytes.size());

            if (synced) {
                file.sync();
            }
        }
    }

    private void requireOpen() throws IOException {
        if (closed) {
            throw new ClosedChannelException();
        }
    }

    private static String hangNameOf(long key) {
        return HexFormat.of().toHexDigits(key) + ".hang";
    }

    private static String nameOf(long key) {
        return HexFormat.of().toHexDigits(key) + ".match";
    }
}
