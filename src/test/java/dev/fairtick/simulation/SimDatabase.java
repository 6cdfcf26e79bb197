package dev.fairtick.simulation;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.store.LogSorter;
import dev.fairtick.internal.store.Piece;
import dev.fairtick.internal.store.Store;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** What PostgreSQL does for a fleet, in memory. The store's contract test holds the two to the same rules. */
public final class SimDatabase {
    private static final long UNWANTED_MS = 5_000;
    private static final long HEARD_MS = 750;

    private static final class Row {
        long key;
        String rules;
        Lease owner;
        long releasedAtMs;
        byte[] summary;
        Piece journal;
    }

    private record Batch(long segment, byte[] bytes) {}

    /** The chance that a call which took effect is reported as failed. */
    double lostAnswers;

    private final Clock clock;
    private final RandomGenerator random;
    private final long createdAtMillis;
    private final Map<String, Row> matches = new LinkedHashMap<>();
    private final List<Lease> leases = new ArrayList<>();
    private boolean down;
    private long startedAtMs;

    public SimDatabase(Clock clock, RandomGenerator random) {
        this.clock = clock;
        this.random = random;
        createdAtMillis = clock.epochMillis();
    }

    public Store open(Store.Peer self, int leaseMs) throws IOException {
        return open(self, leaseMs, new SimProcess(null), () -> true);
    }

    Store open(Store.Peer self, int leaseMs, SimProcess process, BooleanSupplier reachable) throws IOException {
        Lease lease = new Lease(self, leaseMs, process, reachable);
        lease.call(() -> leases.add(lease));
        return lease;
    }

    void setDown(boolean now) {
        down = now;
        startedAtMs = clock.epochMillis();
    }

    boolean hasJournals() {
        return matches.values().stream().anyMatch(row -> row.summary == null);
    }

    boolean hasMatchWithoutLiveOwner() {
        return matches.values().stream()
                .anyMatch(row -> row.summary == null && (row.owner == null || row.owner.process.isDead()));
    }

    private Stream<Row> rowsOf(Lease owner) {
        return matches.values().stream().filter(row -> row.owner == owner);
    }

    private void write(Lease owner, Collection<Piece> pieces) {
        pieces.forEach(
                piece -> rowsOf(owner).filter(row -> row.key == piece.key).forEach(row -> row.journal.add(piece)));
    }

    private void free(Row row) {
        row.owner = null;
        row.releasedAtMs = clock.epochMillis();
    }

    private void windUp(Lease lease) {
        LogSorter sorter = new LogSorter(key -> true);
        lease.log.values().forEach(batch -> sorter.add(batch.bytes(), 0, batch.bytes().length));
        write(lease, sorter.pieces());
        rowsOf(lease).toList().forEach(this::free);
        leases.remove(lease);
    }

    private interface Statement<T> {
        T run() throws IOException;
    }

    private final class Lease implements Store {
        final Peer self;
        final int leaseMs;
        final SimProcess process;
        final BooleanSupplier reachable;
        final Map<Long, Batch> log = new LinkedHashMap<>();
        long renewedAtMs = clock.epochMillis();
        long troubledAtMs;
        boolean accepting;
        boolean closed;

        Lease(Peer self, int leaseMs, SimProcess process, BooleanSupplier reachable) {
            this.self = self;
            this.leaseMs = leaseMs;
            this.process = process;
            this.reachable = reachable;
        }

        @Override
        public long createdAtMillis() {
            return createdAtMillis;
        }

        @Override
        public long leaseNs() {
            return leaseMs * SimTime.MS;
        }

        @Override
        public void append(long segment, long batch, byte[] bytes) throws IOException {
            call(() -> {
                requireLease();
                renewedAtMs = clock.epochMillis();
                return bytes.length == 0 ? null : log.putIfAbsent(batch, new Batch(segment, bytes));
            });
        }

        @Override
        public void write(Collection<Piece> pieces) throws IOException {
            change(() -> SimDatabase.this.write(this, pieces));
        }

        @Override
        public void dropLog(long segment) throws IOException {
            change(() -> log.values().removeIf(batch -> batch.segment() <= segment));
        }

        @Override
        public byte[] read(long key) throws IOException {
            return call(() -> matches.values().stream()
                    .filter(row -> row.key == key)
                    .map(row -> row.journal.bytes.toArray())
                    .findAny()
                    .orElse(new byte[0]));
        }

        @Override
        public Location locate(String matchId, Claim claim, boolean mayAdopt) throws IOException {
            return call(() -> {
                Row row = matches.get(matchId);
                if (row == null && claim != null) {
                    requireLease();
                    row = new Row();
                    row.key = claim.key();
                    row.rules = claim.rules();
                    row.owner = this;
                    row.journal = new Piece(row.key, 0);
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
            change(() -> rowsOf(this).filter(row -> row.key == key).toList().forEach(row -> {
                if (tombstone == null) {
                    matches.values().remove(row);
                } else {
                    row.key = 0;
                    row.owner = null;
                    row.summary = tombstone.summary();
                }
            }));
        }

        @Override
        public List<Owned> upkeep(int room) throws IOException {
            return call(() -> {
                long nowMs = clock.epochMillis();
                accepting = room > 0;
                for (Lease other : List.copyOf(leases)) {
                    if (other != this
                            && nowMs - troubledAtMs >= leaseMs
                            && Math.max(other.renewedAtMs, startedAtMs) + other.leaseMs < nowMs) {
                        windUp(other);
                    }
                }
                List<Owned> adopted = new ArrayList<>();
                for (Map.Entry<String, Row> match : matches.entrySet()) {
                    if (adopted.size() < room && isUnwanted(match.getValue()) && mayAdopt(match.getValue())) {
                        requireLease();
                        match.getValue().owner = this;
                        adopted.add(new Owned(match.getKey(), match.getValue().key));
                    }
                }
                return adopted;
            });
        }

        @Override
        public List<Peer> peers() throws IOException {
            return call(() -> others().toList());
        }

        @Override
        public void release(Collection<Long> keys) throws IOException {
            change(() ->
                    rowsOf(this).filter(row -> keys.contains(row.key)).toList().forEach(SimDatabase.this::free));
        }

        @Override
        public void close() throws IOException {
            try {
                if (!closed) {
                    change(() -> windUp(this));
                }
            } finally {
                closed = true;
            }
        }

        <T> T call(Statement<T> statement) throws IOException {
            boolean arrives = !closed && !down && reachable.getAsBoolean() && !process.isDead();
            T answer = arrives ? statement.run() : null;
            process.step(SimProcess.Step.STORE);
            if (!arrives || process.isDead() || (lostAnswers > 0 && random.nextDouble() < lostAnswers)) {
                troubledAtMs = clock.epochMillis();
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

        private Location locationOf(Row row) {
            if (row.summary != null) {
                return new Finished(row.summary);
            } else if (row.owner == this) {
                return new Here(row.key, -1);
            }
            Stream<Peer> able = row.owner == null
                    ? others().filter(peer -> peer.rules().contains(row.rules))
                    : Stream.of(row.owner).filter(Lease::isHeard).map(owner -> owner.self);
            return able.<Location>map(peer -> new Elsewhere(peer.address()))
                    .findFirst()
                    .orElse(new InDoubt());
        }

        private Stream<Peer> others() {
            return leases.stream()
                    .filter(other -> other != this && other.accepting && other.isHeard())
                    .map(other -> other.self);
        }

        private boolean isHeard() {
            return clock.epochMillis() - renewedAtMs < Math.min(HEARD_MS, leaseMs / 2);
        }

        private boolean isUnwanted(Row row) {
            return clock.epochMillis() - row.releasedAtMs > UNWANTED_MS;
        }

        private boolean mayAdopt(Row row) {
            return row.owner == null
                    && row.summary == null
                    && (self.rules().contains(row.rules)
                            || (isUnwanted(row)
                                    && leases.stream()
                                            .noneMatch(
                                                    lease -> lease.self.rules().contains(row.rules))));
        }

        private void requireLease() throws IOException {
            if (!leases.contains(this)) {
                throw new LeaseLostException();
            }
        }
    }
}
