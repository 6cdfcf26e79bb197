package dev.fairtick.simulation;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.store.Booking;
import dev.fairtick.internal.store.BookingTable;
import dev.fairtick.internal.store.Bookings;
import dev.fairtick.internal.store.LogSalvage;
import dev.fairtick.internal.store.Piece;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.store.Store.Hang;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What PostgreSQL does for a fleet, in memory. DatabaseComparisonTest requires the same answers of the two. */
public final class SimDatabase {
    private static final long UNWANTED_MS = 5_000;
    private static final long HEARD_MS = 750;
    private static final long HUNG_UP_MS = 500;
    private static final int UPKEEPS_PER_TIDYING = 50;
    private static final long LOOK_BACK_MS = 30_000;
    private static final long AGES_NS = Long.MAX_VALUE / 4;
    private static final long FENCED = Long.MAX_VALUE;

    private static final class Row {
        final Map<Long, byte[]> journal = new TreeMap<>();
        long key;
        String rules;
        Lease owner;
        Lease trialOf;
        Store.Hang hang;
        String abortReason;
        boolean mayBeBehind;
        final Set<Lease> refusedBy = new HashSet<>();
        long releasedAtMs;
        byte[] summary;
        long issuedAtMs;
        long usableUntilMs;
        long forgetAtMs;
    }

    private record Batch(long segment, byte[] bytes) {}

    private record Unburied(Store.Tombstone tombstone, long sinceMs) {}

    /** The chance that a call which took effect is reported as failed. */
    double lostAnswers;

    /** How many servers have been wound up that had not vouched for their matches since a restart. */
    int unvouchedDeaths;

    private final Clock clock;
    private final RandomGenerator random;
    private final BookingTable bookings;
    private final Map<String, Row> matches = new LinkedHashMap<>();
    /** The newest first. */
    private final List<Lease> leases = new ArrayList<>();

    /** By the clock of the server that made the tables. */
    private Long createdAtMillis;

    private long forgottenUpToMillis = -1;
    private boolean down;
    private long startedAtMs;

    public SimDatabase(Clock clock, RandomGenerator random) {
        this.clock = clock;
        this.random = random;
        bookings =
                new BookingTable(clock::epochMillis, id -> matches.containsKey(id) && matches.get(id).summary == null);
    }

    public Store open(Store.Peer self, int leaseMs, Clock serversClock) throws IOException {
        return open(self, leaseMs, serversClock, new SimProcess(null, null), () -> true);
    }

    Store open(Store.Peer self, int leaseMs, Clock serversClock, SimProcess process, BooleanSupplier reachable)
            throws IOException {
        Lease lease = new Lease(self, leaseMs, serversClock, process, reachable);
        lease.change(() -> {
            createdAtMillis = createdAtMillis != null ? createdAtMillis : serversClock.epochMillis();
            leases.add(0, lease);
        });
        return lease;
    }

    public void setDown(boolean now) {
        down = now;
        startedAtMs = clock.epochMillis();
    }

    /** As a replica that lags has them. */
    void keepOnlyLogUpTo(long batch) {
        leases.forEach(lease -> lease.log.tailMap(batch, false).clear());
    }

    long latestBatchOf(String matchId) {
        return matches.get(matchId).owner.lastBatch;
    }

    boolean hasJournals() {
        return matches.values().stream().anyMatch(row -> row.summary == null && !row.rules.equals(Store.LOBBY_RULES));
    }

    boolean hasMatchWithoutLiveOwner() {
        return matches.values().stream()
                .anyMatch(row -> row.summary == null && (row.owner == null || row.owner.process.isDead()));
    }

    /** Null if no match that has a journal has the key. */
    String matchWith(long key) {
        return matches.keySet().stream()
                .filter(id -> matches.get(id).summary == null && matches.get(id).key == key)
                .findAny()
                .orElse(null);
    }

    /** The stored arrays themselves, as for the next two. */
    List<byte[]> journalRows(String matchId) {
        return matches.containsKey(matchId)
                ? List.copyOf(matches.get(matchId).journal.values())
                : List.of();
    }

    List<byte[]> summaryRows(String matchId) {
        return Stream.ofNullable(matches.get(matchId))
                .flatMap(row -> Stream.ofNullable(row.summary))
                .toList();
    }

    /** Only those of dead servers, since no other log is ever read. Each comes with the names of that server's matches. */
    void forEachLogRow(BiConsumer<byte[], LongFunction<String>> action) {
        leases.stream()
                .filter(lease -> lease.process.isDead())
                .forEach(lease -> lease.log
                        .values()
                        .forEach(batch -> action.accept(
                                batch.bytes(),
                                key -> rowsOf(lease).anyMatch(row -> row.key == key) ? matchWith(key) : null)));
    }

    private Stream<Row> rowsOf(Lease owner) {
        return matches.values().stream().filter(row -> row.owner == owner);
    }

    private void write(Lease owner, Collection<Piece> pieces) {
        for (Piece piece : pieces) {
            rowsOf(owner)
                    .filter(row -> row.key == piece.key)
                    .forEach(row -> row.journal.merge(
                            piece.position,
                            piece.bytes.toArray(),
                            (old, next) -> next.length > old.length ? next : old));
        }
    }

    private void free(Row row) {
        row.owner = null;
        row.releasedAtMs = clock.epochMillis();
    }

    private void sortLog(Lease lease) {
        Map<Long, Long> sizes = new HashMap<>();
        rowsOf(lease)
                .forEach(row -> sizes.put(
                        row.key,
                        row.journal.entrySet().stream()
                                .mapToLong(piece -> piece.getKey() + piece.getValue().length)
                                .max()
                                .orElse(0)));
        LogSalvage salvage = new LogSalvage(sizes);
        lease.log.values().forEach(batch -> salvage.addRow(batch.bytes()));
        write(lease, salvage.takePieces());
        write(lease, salvage.damageMarks());
    }

    private void windUp(Lease lease, Lease by) {
        lease.lastBatch = FENCED;
        lease.accepting = false;
        sortLog(lease);
        rowsOf(lease)
                .filter(row -> row.trialOf != null && row.trialOf != lease)
                .forEach(row -> row.refusedBy.add(lease));
        if (!lease.hasVouched()) {
            unvouchedDeaths++;
            forgottenUpToMillis = Math.max(forgottenUpToMillis, by.metRunAtMillis);
            matches.values()
                    .forEach(
                            row -> row.mayBeBehind |= row.owner == lease || (row.owner == null && row.summary == null));
        }
        rowsOf(lease).toList().forEach(this::free);
        leases.remove(lease);
    }

    private boolean allHaveVouched() {
        return leases.stream().allMatch(Lease::hasVouched);
    }

    private void forgetFinished() {
        long nowMs = clock.epochMillis();
        for (Row row : List.copyOf(matches.values())) {
            if (row.summary != null && row.forgetAtMs < nowMs) {
                matches.values().remove(row);
                forgottenUpToMillis = Math.max(forgottenUpToMillis, row.usableUntilMs > nowMs ? row.issuedAtMs : -1);
            }
        }
    }

    private interface Statement<T> {
        T run() throws IOException;
    }

    private final class Lease implements Store, Bookings {
        final Peer self;
        final int leaseMs;
        final Clock serversClock;
        final SimProcess process;
        final BooleanSupplier reachable;
        final TreeMap<Long, Batch> log = new TreeMap<>();

        /** By key, those whose retirement has failed. Vouching makes it again. */
        final Map<Long, Unburied> unburied = new HashMap<>();

        long renewedAtMs = clock.epochMillis();
        long knownForgottenMillis = -1;
        long troubledAtNs;
        long lastBatch;
        long droppedSegment;
        long lookedAtNs;
        int upkeeps;
        boolean hasRoom;
        boolean accepting;
        boolean commitsFail;
        boolean callsFail;
        boolean closed;

        /** Runs of the database, each known by its start. */
        long commitsRun = startedAtMs;

        long vouchedRun = startedAtMs;
        long runToVouchFor = startedAtMs;
        boolean isLogBehind;
        boolean mustVouch;
        long logRewrittenAtNs;
        long metRunAtMillis;

        Lease(Peer self, int leaseMs, Clock serversClock, SimProcess process, BooleanSupplier reachable) {
            this.self = self;
            this.leaseMs = leaseMs;
            this.serversClock = serversClock;
            this.process = process;
            this.reachable = reachable;
            troubledAtNs = serversClock.nanoTime() - leaseNs();
            metRunAtMillis = serversClock.epochMillis();
        }

        @Override
        public long createdAtMillis() {
            return createdAtMillis;
        }

        @Override
        public long forgottenUpToMillis() {
            return knownForgottenMillis;
        }

        @Override
        public byte[] secret() {
            return new byte[SECRET_BYTES];
        }

        @Override
        public Bookings bookings() {
            return this;
        }

        @Override
        public boolean add(List<Booking> all, boolean isNew, long lapseMs) throws IOException {
            return call(() -> leases.contains(this)
                    && (!isNew || owns(all.get(0).matchId()))
                    && bookings.add(all, isNew, lapseMs));
        }

        @Override
        public List<Booking> find(Collection<Long> userIds) throws IOException {
            return call(() -> bookings.find(userIds));
        }

        @Override
        public List<Booking> ofOpenMatches(String queue, int seats) throws IOException {
            return call(() -> bookings.ofOpenMatches(queue, seats));
        }

        @Override
        public void keepOnly(String matchId, Collection<Long> userIds) throws IOException {
            call(() -> {
                if (owns(matchId)) {
                    bookings.keepOnly(matchId, userIds);
                }
                return null;
            });
        }

        @Override
        public void end(String matchId, Collection<Long> userIds) throws IOException {
            call(() -> {
                bookings.end(matchId, userIds);
                return null;
            });
        }

        private boolean owns(String matchId) {
            return matches.containsKey(matchId) && matches.get(matchId).owner == this;
        }

        @Override
        public long leaseNs() {
            return leaseMs * SimTime.MS;
        }

        @Override
        public boolean isWhole() {
            return !commitsFail && !callsFail;
        }

        @Override
        public void append(long segment, long batch, byte[] bytes) throws IOException {

            commitsFail = true;
            boolean isStored = send(() -> {
                troubledAtNs = commitsRun == startedAtMs || isLogBehind ? troubledAtNs : serversClock.nanoTime();
                isLogBehind |= commitsRun != startedAtMs || batch < lastBatch;
                if (isLogBehind && lastBatch != FENCED) {
                    commitsRun = startedAtMs;
                    metRunAtMillis = serversClock.epochMillis();
                }
                if (batch < lastBatch) {
                    return false;
                } else if (isLogBehind) {
                    isLogBehind = false;
                    mustVouch = true;
                    runToVouchFor = commitsRun;
                    logRewrittenAtNs = serversClock.nanoTime();
                }
                lastBatch = batch;
                renewedAtMs = clock.epochMillis();
                accepting = hasRoom;
                log.putIfAbsent(batch, new Batch(segment, bytes.clone()));
                return true;
            });
            commitsFail = false;
            if (!isStored || (mustVouch && serversClock.nanoTime() - logRewrittenAtNs > leaseNs())) {
                throw new LeaseLostException();
            }
        }

        @Override
        public void write(Collection<Piece> pieces) throws IOException {
            change(() -> SimDatabase.this.write(this, pieces));
        }

        @Override
        public void dropLog(long segment) throws IOException {
            droppedSegment = Math.max(droppedSegment, segment);
            change(() -> log.headMap(log.keySet().stream()
                            .filter(batch -> log.get(batch).segment() > droppedSegment
                                    && log.get(batch).bytes().length > 0)
                            .findFirst()
                            .orElse(log.isEmpty() ? 0 : log.lastKey()))
                    .clear());
        }

        @Override
        public byte[] read(long key, long position, int most) throws IOException {
            return call(() -> {
                Piece part = new Piece(key, position);
                matches.values().stream()
                        .filter(row -> row.key == key)
                        .forEach(row -> row.journal.forEach(
                                (at, bytes) -> part.addUpTo(position + most, at, bytes, 0, bytes.length)));
                return part.bytes.toArray();
            });
        }

        @Override
        public void note(Hang hang) throws IOException {
            change(() -> own(List.of(hang.key())).forEach(row -> row.hang = hang));
        }

        @Override
        public Notes notesOn(long key) throws IOException {
            return call(() -> {
                Row row = matches.getOrDefault(matchWith(key), new Row());
                return new Notes(row.hang, row.mayBeBehind);
            });
        }

        @Override
        public Location locate(String matchId, Claim claim, boolean mayAdopt) throws IOException {
            return call(() -> {
                Row row = matches.get(matchId);
                if (row == null && (!allHaveVouched() || (claim != null && matchWith(claim.key()) != null))) {
                    return new InDoubt();
                } else if (row == null && claim != null) {
                    requireLease();
                    row = new Row();
                    row.key = claim.key();
                    row.rules = claim.rules();
                    row.owner = this;
                    matches.put(matchId, row);
                } else if (row != null && mayAdopt && mayAdopt(row)) {
                    requireLease();
                    row.owner = this;
                }
                return row == null ? new Absent() : locationOf(row);
            });
        }

        @Override
        public List<Owned> owned() throws IOException {
            return call(() -> matches.entrySet().stream()
                    .filter(match -> match.getValue().owner == this)
                    .map(match -> new Owned(match.getKey(), match.getValue().key))
                    .toList());
        }

        @Override
        public void retire(long key, Tombstone tombstone) throws IOException {
            if (tombstone != null && !mustVouch) {
                own(List.of(key))
                        .forEach(row -> unburied.putIfAbsent(key, new Unburied(tombstone, clock.epochMillis())));
            }
            change(() -> own(List.of(key)).forEach(row -> {
                if (tombstone == null) {
                    matches.values().remove(row);
                } else {
                    bury(row, tombstone);
                }
            }));
            unburied.remove(key);
        }

        @Override
        public List<Owned> upkeep(int room) throws IOException {
            hasRoom = room > 0;
            // Each part is a statement of its own, so with nothing to do it notices no outage.
            if (serversClock.nanoTime() - troubledAtNs >= leaseNs()) {
                change(() -> List.copyOf(leases).stream()
                        .filter(other -> other != this && other.hasRunOut())
                        .forEach(dead -> windUp(dead, this)));
            }
            if (upkeeps++ % UPKEEPS_PER_TIDYING == 0) {
                lookedAtNs = serversClock.nanoTime() - AGES_NS;
                dropLog(droppedSegment);
                change(SimDatabase.this::forgetFinished);
            }
            return room == 0 ? List.of() : adopt(room);
        }

        private List<Owned> adopt(int room) throws IOException {
            long nowNs = serversClock.nanoTime();
            long sinceMs = clock.epochMillis() - (nowNs - lookedAtNs) / SimTime.MS - LOOK_BACK_MS;
            List<Owned> taken = call(() -> {
                List<Owned> adopted = new ArrayList<>();
                for (Map.Entry<String, Row> match : matches.entrySet()) {
                    if (adopted.size() < room
                            && match.getValue().releasedAtMs > sinceMs
                            && isUnwanted(match.getValue())
                            && mayAdopt(match.getValue())) {
                        requireLease();
                        match.getValue().owner = this;
                        adopted.add(new Owned(match.getKey(), match.getValue().key));
                    }
                }
                return adopted;
            });
            lookedAtNs = taken.size() < room ? nowNs : lookedAtNs;
            return taken;
        }

        @Override
        public List<Peer> peers() throws IOException {
            return call(() -> others().toList());
        }

        @Override
        public void askToAbort(String matchId, String reason) throws IOException {
            change(() -> Stream.ofNullable(matches.get(matchId))
                    .filter(row -> row.abortReason == null)
                    .forEach(row -> row.abortReason = reason));
        }

        @Override
        public Map<String, String> askedToAbort() throws IOException {
            return call(() -> matches.entrySet().stream()
                    .filter(match -> match.getValue().owner == this && match.getValue().abortReason != null)
                    .collect(Collectors.toMap(Map.Entry::getKey, match -> match.getValue().abortReason)));
        }

        @Override
        public void release(Collection<Long> keys, boolean onTrial) throws IOException {
            change(() -> own(keys).forEach(row -> {
                free(row);
                row.trialOf = onTrial ? this : null;
                row.refusedBy.clear();
            }));
        }

        @Override
        public List<Trial> recall(Collection<Long> keys) throws IOException {
            return call(() -> {
                List<Trial> trials = new ArrayList<>();
                for (Map.Entry<String, Row> match : matches.entrySet()) {
                    Row row = match.getValue();
                    if (row.summary != null || row.trialOf != this || !keys.contains(row.key)) {
                        continue;
                    }
                    if (row.owner == null
                            && (!row.refusedBy.isEmpty() || clock.epochMillis() - row.releasedAtMs > 2 * UNWANTED_MS)) {
                        requireLease();
                        row.owner = this;
                    }
                    trials.add(new Trial(new Owned(match.getKey(), row.key), row.owner == this));
                }
                return trials;
            });
        }

        @Override
        public void confirm(long key) throws IOException {
            change(() -> own(List.of(key)).forEach(row -> {
                row.trialOf = null;
                row.mayBeBehind = false;
                row.refusedBy.clear();
            }));
        }

        @Override
        public Set<Long> refuse(Collection<Long> keys) throws IOException {
            return call(() -> {
                for (Row row : own(keys)) {
                    if (leases.stream()
                            .anyMatch(other -> other != this
                                    && (other == row.trialOf
                                            || (other.isYetToTry(row) && other.accepting && other.isHeard())))) {
                        free(row);
                        row.refusedBy.add(this);
                        row.trialOf = row.trialOf == this ? null : row.trialOf;
                    }
                }
                return own(keys).stream().map(row -> row.key).collect(Collectors.toSet());
            });
        }

        @Override
        public void close() throws IOException {
            try {
                if (!closed) {
                    change(() -> windUp(this, this));
                }
            } finally {
                closed = true;
            }
        }

        <T> T call(Statement<T> statement) throws IOException {
            callsFail = true;
            T answer = send(() -> {
                if (runToVouchFor != startedAtMs) {
                    troubledAtNs = serversClock.nanoTime();
                    throw new IOException("The database has restarted");
                } else if (mustVouch && !leases.contains(this)) {
                    callsFail = false;
                    throw new LeaseLostException();
                } else if (mustVouch) {
                    sortLog(this);
                    own(unburied.keySet()).forEach(this::retireAgain);
                }
                vouchedRun = startedAtMs;
                mustVouch = false;
                return statement.run();
            });
            callsFail = false;
            return answer;
        }

        private <T> T send(Statement<T> statement) throws IOException {
            boolean arrives = !closed && !down && reachable.getAsBoolean() && !process.isDead();
            T answer = arrives ? statement.run() : null;
            process.step(SimProcess.Step.STORE);
            if (!arrives || process.isDead() || (lostAnswers > 0 && random.nextDouble() < lostAnswers)) {
                troubledAtNs = serversClock.nanoTime();
                throw new IOException("The database does not answer");
            }
            return answer;
        }

        private void change(Runnable change) throws IOException {
            call(() -> {
                change.run();
                return null;
            });
        }

        private void retireAgain(Row row) {
            Unburied failed = unburied.remove(row.key);
            if (clock.epochMillis() - failed.sinceMs() < SHORTEST_MEMORY.toMillis() / 2) {
                bury(row, failed.tombstone());
            } else {
                free(row);
                row.mayBeBehind = true;
            }
        }

        private void bury(Row row, Tombstone tombstone) {
            long serversMs = serversClock.epochMillis();
            long longestMs = LONGEST_MEMORY.toMillis();
            long usableMs = Math.max(0, Math.min(2 * longestMs, tombstone.expiresAtMillis() - serversMs));
            row.journal.clear();
            row.owner = null;
            row.summary = tombstone.summary().clone();
            row.issuedAtMs = Math.min(tombstone.issuedAtMillis(), serversMs);
            row.usableUntilMs = clock.epochMillis() + usableMs;
            row.forgetAtMs = clock.epochMillis() + Math.max(SHORTEST_MEMORY.toMillis(), Math.min(longestMs, usableMs));
        }

        private Location locationOf(Row row) {
            if (row.summary != null) {
                return new Finished(row.summary.clone());
            } else if (row.owner == this) {
                knownForgottenMillis = forgottenUpToMillis;
                return new Here(row.key);
            }
            Stream<Peer> able = row.owner == null
                    ? others().filter(peer -> peer.rules().contains(row.rules))
                    : Stream.of(row.owner).filter(Lease::isHeard).map(owner -> owner.self);
            return able.map(Peer::address)
                    .<Location>map(address -> new Elsewhere(address.equals(self.address()) ? "" : address))
                    .findFirst()
                    .orElse(new InDoubt());
        }

        private Stream<Peer> others() {
            return leases.stream()
                    .filter(other -> other != this && other.accepting && other.isHeard())
                    .map(other -> other.self);
        }

        private boolean hasVouched() {
            return vouchedRun == startedAtMs;
        }

        private boolean hasRunOut() {
            return Math.max(renewedAtMs, startedAtMs) + leaseMs < clock.epochMillis()
                    || (hasHungUp() && renewedAtMs + HUNG_UP_MS < clock.epochMillis());
        }

        private boolean hasHungUp() {
            return process.isDead() && !process.hasVanished && lastBatch > 0 && hasVouched();
        }

        private boolean isHeard() {
            return clock.epochMillis() - renewedAtMs < Math.min(HEARD_MS, leaseMs / 2) && !hasHungUp();
        }

        private boolean isUnwanted(Row row) {
            return clock.epochMillis() - row.releasedAtMs > UNWANTED_MS;
        }

        private List<Row> own(Collection<Long> keys) {
            return rowsOf(this).filter(row -> keys.contains(row.key)).toList();
        }

        private boolean isYetToTry(Row row) {
            return self.rules().contains(row.rules) && !row.refusedBy.contains(this);
        }

        private boolean mayAdopt(Row row) {
            return row.owner == null
                    && row.summary == null
                    && allHaveVouched()
                    && (row.refusedBy.isEmpty() || !leases.contains(row.trialOf))
                    && (isYetToTry(row)
                            || (isUnwanted(row) && leases.stream().noneMatch(lease -> lease.isYetToTry(row))));
        }

        /** The real statement fails on a foreign key, which counts as trouble with the database. */
        private void requireLease() throws IOException {
            if (!leases.contains(this)) {
                troubledAtNs = serversClock.nanoTime();
                throw new LeaseLostException();
            }
        }
    }
}
