package dev.fairtick.internal.journal;

import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.store.Store;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** All that can be told from a journal without running the game, once {@link #scan} has had every chunk of it. */
public final class StoredMatch {
    /** How the detail of a result ends that was made from a damaged journal. */
    public static final String DAMAGED = "its journal is damaged, so the scores may be old and players may be missing";

    public static final long NO_SNAPSHOT = -1;

    private final JournalReader scanner;
    private final Map<Long, Entrant> entrants = new LinkedHashMap<>();

    private @Nullable MatchSetup created;
    private @Nullable MatchSetup started;
    private @Nullable Result result;
    private int resultCopies;
    private boolean settled;
    private final Map<Long, Integer> failedRebuilds = new HashMap<>();
    private long rebuildingBuild;
    private int ticks;
    private long latestSnapshot = NO_SNAPSHOT;
    private long snapshotBefore = NO_SNAPSHOT;
    private long issuedAtMillis;
    private long expiresAtMillis;
    private int clockedTicks = 1;
    private @Nullable Long clockMillis;
    private @Nullable Long parkedAtMillis;
    private int deathsOnProbation;
    private boolean mayBeBehind;
    private boolean wasSuspended;

    public StoredMatch(JournalReader scanner) {
        this.scanner = scanner;
    }

    /** Takes the chunk that its reader has. Keep it off the loop. */
    public StoredMatch scan() {
        scanner.forEach(() -> take(scanner));
        return this;
    }

    /** Whether the match was claimed and never written to. */
    public boolean isEmpty() {
        return size() == 0;
    }

    public boolean isDamaged() {
        return scanner.hasMetDamage();
    }

    public boolean isFromLaterRelease() {
        return scanner.isFromLaterRelease();
    }

    /** Even if it cannot be read. */
    public boolean hasResult() {
        return resultCopies > 0;
    }

    public long size() {
        return scanner.end();
    }

    public JournalReader reader() {
        return scanner.again();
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

    /** Whether a torn write or damage has left one copy of its result. */
    public boolean hasLoneResult() {
        return resultCopies == 1;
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

    /** Whether the players of a created match may have been told of it. */
    public boolean wasAccepted() {
        return clockMillis != null;
    }

    /** Null unless it has been parked since it last went on. */
    public @Nullable Long parkedAtMillis() {
        return parkedAtMillis;
    }

    /** By its last server, which therefore did not die of it. */
    public boolean wasSuspended() {
        return wasSuspended;
    }

    /** How often its next tick has been on probation and never been stored. */
    public int deathsOnProbation() {
        return deathsOnProbation;
    }

    /** Whether it may have been played further than its journal shows. */
    public boolean mayBeBehind() {
        return mayBeBehind;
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
    public long snapshot() {
        return snapshotBefore;
    }

    /** The seats before the first tick, for {@link #followSeats}. */
    public SeatHistory firstSeats(MatchSetup ifNotStarted) {
        return new SeatHistory(
                ticks > 0 && started != null ? started : ifNotStarted.with(List.copyOf(entrants.values()), List.of()));
    }

    /** Takes the chunk that the reader has. Keep it off the loop. */
    public static void followSeats(SeatHistory seats, JournalReader reader) {
        reader.forEach(() -> {
            // A lost tick of an open match may have had a join, so later ones do not say whose a seat is.
            if (reader.kind() == RecordKind.TICK && !(seats.setup.settings().isOpen() && reader.hasMetDamage())) {
                reader.tick().visit(seats);
            }
        });
    }

    /** An end that blames nobody, with the last stored scores. */
    public Ending endUnplayed(SeatHistory last, String why, Instant now) {
        return endingOf(last.setup, last.resultWithoutGame(why, ticks, now));
    }

    /** As its recording has them. The journal must be in memory. */
    public List<RecordingReader.Tick> recordedTicks() {
        List<RecordingReader.Tick> all = new ArrayList<>();
        SeatHistory seats = new SeatHistory(Objects.requireNonNull(started));
        for (JournalReader reader = reader(); reader.next(); ) {
            if (reader.kind() == RecordKind.TICK) {
                seats.read(reader.tick()).forEach(all::add);
            }
        }
        return all;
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
                deathsOnProbation = 0;
                mayBeBehind = false;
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
                resultCopies++;
                result = started == null ? null : ResultFormat.read(record.content(), started, null);
            }
            case REBUILDING -> {
                rebuildingBuild = record.number();
                failedRebuilds.merge(rebuildingBuild, 1, Integer::sum);
            }
            case REBUILT -> {
                failedRebuilds.remove(rebuildingBuild);
                wasSuspended = false;
            }
            case SUSPENDED -> wasSuspended = true;
            case SETTLED -> settled = true;
            case CLOCK -> {
                clockMillis = record.number();
                clockedTicks = ticks;
            }
            case PARKED -> parkedAtMillis = record.number();
            case PROBATION -> deathsOnProbation += (int) record.number();
            case MAY_BE_BEHIND -> mayBeBehind = true;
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
