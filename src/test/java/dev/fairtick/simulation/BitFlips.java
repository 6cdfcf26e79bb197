package dev.fairtick.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.Cursor;
import dev.fairtick.simulation.Fault.Damage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;

/** Flips bits in what a dead server has stored, and knows whom that may cost. docs/reference/formats.md has the layout. */
final class BitFlips {

    private static final int ID_COPY_BYTES = 400;

    /** Bytes in which a flip is of one kind, and may cost these matches their rebuild. */
    private record Stretch(byte[] bytes, int from, int to, List<String> victims) {}

    /** Whether the list of finished matches was hit, after which no older ticket starts a match. */
    boolean hitFinished;

    private final Scene scene;
    private final List<String> matchIds;
    private final Set<String> victims = new HashSet<>();
    /** Two bad records in a row would look like one whose framing is hit. */
    private final Set<byte[]> hit = Collections.newSetFromMap(new IdentityHashMap<>());

    private final Map<Damage, List<Stretch>> stretches = new EnumMap<>(Damage.class);

    BitFlips(Scene scene, List<String> matchIds) {
        this.scene = scene;
        this.matchIds = matchIds;
    }

    boolean mayHaveHit(String matchId) {
        return victims.contains(matchId);
    }

    boolean hasHitAny() {
        return hitFinished || !victims.isEmpty();
    }

    /** Each kind of place is as likely as any other, whatever its size. */
    void flipOne(SimServer dead) {
        stretches.clear();
        if (scene.storage == Storage.DATABASE) {
            survey(scene.database);
        } else {
            dead.disk.names().forEach(name -> survey(dead.disk, name));
        }
        if (stretches.isEmpty()) {
            return;
        }
        Damage kind = scene.any(List.copyOf(stretches.keySet()));
        Stretch stretch = scene.any(stretches.get(kind));
        // A journal's ends hold what matters most: its header, its last ticks and its result.
        int near = Math.min(stretch.to() - stretch.from(), scene.random.nextBoolean() ? 400 : Integer.MAX_VALUE);
        int offset = scene.random.nextInt(near);
        int at = scene.random.nextBoolean() ? stretch.from() + offset : stretch.to() - 1 - offset;
        stretch.bytes()[at] ^= (byte) (1 << scene.random.nextInt(Byte.SIZE));
        victims.addAll(stretch.victims());
        hit.add(stretch.bytes());
        hitFinished |= kind == Damage.FINISHED_FILE;
        scene.note(kind, "at " + at + " of " + stretch.to() + ", which may cost " + stretch.victims());
    }

    private void survey(SimDatabase database) {
        for (String id : matchIds) {
            database.journalRows(id).forEach(row -> add(Damage.JOURNAL_ROW, row, 0, row.length, id));
            database.summaryRows(id).forEach(row -> add(Damage.SUMMARY_ROW, row, 0, row.length, id));
        }
        database.forEachLogRow((row, matchWithKey) -> {
            for (int at = 0; at < row.length && !hit.contains(row) && !victims.containsAll(matchIds); ) {
                at = addRecord(row, at, matchWithKey, Damage.LOG_ROW_FRAMING, Damage.LOG_ROW_BODY);
            }
        });
    }

    private void survey(SimDisk disk, String name) {
        byte[] bytes = disk.bytes(name);
        int size = disk.size(name);
        if (name.equals("format")) {
            // Not the digit, since a higher one is rightly taken for a later release's.
            add(Damage.FORMAT_FILE, new Stretch(bytes, 0, Math.min(size, "fairtick journal".length()), List.of()));
        } else if (name.equals("finished") && !hitFinished) {
            add(Damage.FINISHED_FILE, new Stretch(bytes, 0, size, List.of()));
        } else if (name.endsWith(".match") && idIn(disk, name) != null) {
            String id = idIn(disk, name);
            add(Damage.JOURNAL_FILE_ID, bytes, 0, 1 + id.length() + Integer.BYTES, id);
            add(Damage.JOURNAL_FILE, bytes, 2 * ID_COPY_BYTES, size, id);
        } else if (name.endsWith(".log")
                && size > Long.BYTES
                && !hit.contains(bytes)
                && !victims.containsAll(matchIds)) {
            surveyLog(disk, bytes, size, HexFormat.fromHexDigitsToLong(name, name.length() - 20, name.length() - 4));
        }
    }

    /** It spares a last batch that is torn, which nobody has seen. */
    private void surveyLog(SimDisk disk, byte[] log, int size, long mark) {
        int last = size - Long.BYTES;
        while (last > 0 && Bytes.getLong(log, last) != mark) {
            last--;
        }
        for (int at = 0; at < last; ) {
            if (Bytes.getLong(log, at) == mark) {
                add(Damage.LOG_FILE_FRAMING, new Stretch(log, at, at + Long.BYTES, matchIds));
                at += Long.BYTES;
            } else {
                at = addRecord(
                        log,
                        at,
                        key -> idIn(disk, HexFormat.of().toHexDigits(key) + ".match"),
                        Damage.LOG_FILE_FRAMING,
                        Damage.LOG_FILE_BODY);
            }
        }
    }

    /** Returns where the record ends. Once its framing is hit, nobody can tell whose it was. */
    private int addRecord(byte[] log, int at, LongFunction<String> matchWithKey, Damage framing, Damage body) {
        Cursor in = new Cursor().over(log, at, log.length);
        String id = matchWithKey.apply(in.getLong());
        in.getVarint();
        int end = (int) in.getVarint() + in.position() + Integer.BYTES;
        add(framing, new Stretch(log, at, in.position(), matchIds));
        if (id != null) {
            add(body, log, in.position(), end, id);
        }
        return end;
    }

    /** By the second copy, which is never hit. */
    private String idIn(SimDisk disk, String name) {
        if (!disk.names().contains(name) || disk.size(name) < 2 * ID_COPY_BYTES) {
            return null;
        }
        String id = new String(disk.bytes(name), ID_COPY_BYTES + 1, disk.bytes(name)[ID_COPY_BYTES], UTF_8);
        return matchIds.contains(id) ? id : null;
    }

    private void add(Damage kind, byte[] bytes, int from, int to, String victim) {
        add(kind, new Stretch(bytes, from, to, List.of(victim)));
    }

    /** No match is hit twice, since nothing is promised once both copies of its result are gone. */
    private void add(Damage kind, Stretch stretch) {
        if (stretch.from() < stretch.to() && stretch.victims().stream().noneMatch(victims::contains)) {

            stretches.computeIfAbsent(kind, first -> new ArrayList<>()).add(stretch);
        }
    }
}
