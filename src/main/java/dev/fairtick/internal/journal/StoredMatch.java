package dev.fairtick.internal.journal;

import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.store.Records;
import dev.fairtick.internal.store.Store;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A journal as it was read back, and all that can be told from it without running the game. Immutable. */
public final class StoredMatch {
    public static final int NO_SNAPSHOT = -1;

    private final byte[] bytes;
    private final Map<Long, Entrant> entrants = new LinkedHashMap<>();
    private final NavigableMap<Integer, Integer> damage = new TreeMap<>();
    private @Nullable MatchSetup created;
    private @Nullable MatchSetup started;
    private @Nullable Result result;
    private boolean settled;
    private final Map<Long, Integer> failedRebuilds = new HashMap<>();
    private long rebuildingBuild;
    private int ticks;
    private int latestSnapshot = NO_SNAPSHOT;
    private int snapshotBefore = NO_SNAPSHOT;
    private long issuedAtMillis;
    private long expiresAtMillis;
    private int clockedTicks = 1;
    private @Nullable Long clockMillis;
    private @Nullable Long parkedAtMillis;

    /** It checks every record, so keep it off the loop. */
    public StoredMatch(long key, byte[] bytes) {
        this.bytes = bytes;
        Records records = new Records();
        int badFrom = -1;
        // It reads on after damage, because a result that players were told may lie beyond.
        for (int at = 0; at < bytes.length; ) {
            int length = records.check(key, at, bytes, at, bytes.length);
            badFrom = length > 0 ? -1 : badFrom < 0 ? at : badFrom;
            at += length > 0 ? Records.sizeOf(length) : 1;
            if (badFrom >= 0) {
                damage.put(badFrom, at);
            }
        }
        for (JournalReader reader = reader(); reader.next(); ) {
            try {
                take(reader);
            } catch (IllegalArgumentException senseless) {
                damage.put(reader.position(), reader.end());
            }
        }
    }

    /** Whether the match was claimed and never written to. */
    public boolean isEmpty() {
        return bytes.length == 0;
    }

    public boolean isDamaged() {
        return !damage.isEmpty();
    }

    public int size() {
        return bytes.length;
    }

    public JournalReader reader() {
        return new JournalReader(bytes, damage);
    }

    public @Nullable MatchSetup created() {
        return created;
    }

    /** Null unless the match has had a tick or has ended. */
    public @Nullable MatchSetup started() {
        return ticks > 0 || result != null ? started : null;
    }

    public @Nullable Ending ending() {
        return result == null || started == null ? null : endingOf(started, result);
    }

    /** The number of the next tick. */
    public int ticks() {
        return ticks;
    }

    /** About when it last ran, or with no tick, when it was made. */
    public long lastAliveMillis() {
        MatchSetup setup = Objects.requireNonNull(ticks > 0 ? started : created);
        return Objects.requireNonNullElse(clockMillis, setup.startedAtMillis())
                + Math.max(0, ticks - clockedTicks) * setup.settings().tickNs() / 1_000_000;
    }

    /** Null unless it has been parked since it last went on. */
    public @Nullable Long parkedAtMillis() {
        return parkedAtMillis;
    }

    public boolean isSettled() {
        return settled;
    }

    /** How often in a row a process of this build has died while it ran this match's game again. */
    public int failedRebuilds(long build) {
        return failedRebuilds.getOrDefault(build, 0);
    }

    /**
     * The position of the snapshot to rebuild from. It is not the latest, since clients may lack messages from before
     * that.
     */
    public int snapshot() {
        return snapshotBefore;
    }

    /** An end that blames nobody, with the last stored scores. It reads every tick, so keep it off the loop. */
    public Ending endUnplayed(MatchSetup ifNotStarted, String why, Instant now) {
        MatchSetup setup =
                ticks > 0 && started != null ? started : ifNotStarted.with(List.copyOf(entrants.values()), List.of());
        SeatHistory seats = new SeatHistory(setup);
        for (JournalReader reader = reader(); reader.next(); ) {
            // A lost tick of an open match may have had a join, so later ones do not say whose a seat is.
            if (reader.kind() == RecordKind.TICK
                    && (!setup.settings().isOpen() || damage.lowerKey(reader.position()) == null)) {
                reader.tick().visit(seats);
            }
        }
        return endingOf(setup, seats.resultWithoutGame(why, ticks, now));
    }

    /** As its recording has them. */
    public List<RecordingReader.Tick> recordedTicks() {
        List<RecordingReader.Tick> all = new ArrayList<>();
        SeatHistory seats = new SeatHistory(Objects.requireNonNull(started));
        for (JournalReader reader = reader(); reader.next(); ) {
            if (reader.kind() == RecordKind.TICK) {
                all.add(seats.read(reader.tick()));
            }
        }
        return all;
    }

    /** Writes the recording of a match that has ended. It is cut short where the journal is damaged. */
    public void export(Ending ending, RecordingFile.Sink sink) {
        JournalWriter recording = new JournalWriter(new RecordingFile(setup -> sink), 0, 0);
        recording.write(RecordKind.STARTED, ending.setup());
        for (JournalReader reader = reader(); reader.next() && damage.lowerKey(reader.position()) == null; ) {
            if (reader.kind() == RecordKind.TICK) {
                recording.write(RecordKind.TICK, reader.content());
            }
        }
        if (!isDamaged()) {
            recording.write(ending.result());
        }
    }

    /** Damage may have taken the join that had the times of the tickets. */
    private Ending endingOf(MatchSetup setup, Result end) {
        long latestMillis =
                Math.max(issuedAtMillis, end.endedAt().plus(Store.TICKET_MARGIN).toEpochMilli());
        return isDamaged()
                ? new Ending(setup, end, latestMillis, Long.MAX_VALUE)
                : new Ending(setup, end, issuedAtMillis, expiresAtMillis);
    }

    private void take(JournalReader record) {
        switch (record.kind()) {
            case CREATED -> {
                created = Format.readHeader(record.content(), 0);
                created.entrants().forEach(entrant -> entrants.put(entrant.userId(), entrant));
            }
            case JOINED -> take(record.join());
            case STARTED -> started = Format.readHeader(record.content(), 0);
            case TICK -> {
                ticks = record.tick().number() + 1;
                parkedAtMillis = null;
            }
            case SNAPSHOT -> {
                snapshotBefore = latestSnapshot;
                latestSnapshot = record.position();
            }
            case ENDED -> {
                // Where the header is damaged, the joins still say who played.
                started = started != null || created == null
                        ? started
                        : created.with(List.copyOf(entrants.values()), List.of());
                result = started == null ? null : ResultFormat.read(record.content(), started, null);
            }
            case REBUILDING -> {
                rebuildingBuild = record.number();
                failedRebuilds.merge(rebuildingBuild, 1, Integer::sum);
            }
            case REBUILT -> failedRebuilds.remove(rebuildingBuild);
            case SETTLED -> settled = true;
            case CLOCK -> {
                clockMillis = record.number();
                clockedTicks = ticks;
            }
            case PARKED -> parkedAtMillis = record.number();
        }
    }

    private void take(Join join) {
        parkedAtMillis = null;
        issuedAtMillis = join.issuedAtMillis();
        expiresAtMillis = join.expiresAtMillis();
        // Once it runs, the ticks say who has got a seat.
        if (join.seat() != null && ticks == 0) {
            entrants.put(join.userId(), join.seat());
        }
    }
}
