package dev.fairtick.internal.lobby;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.pairing.Pool;
import dev.fairtick.internal.recovery.Directory;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.store.Booking;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The lobby while one server has it. It is in memory alone: each client keeps a stamp of its place, from which the next
 * is rebuilt.
 */
final class OpenLobby implements Visitor.Listener {
    /** For so long, someone who is away keeps their place and their room. */
    static final long KEPT_NS = 60_000_000_000L;
    /** Each sweep looks at so many visitors in turn, which bounds the loop's time and the store's. */
    private static final int VISITED_PER_SWEEP = 256;

    private static final int ROOMS_SHOWN = 50;

    final Directory directory;

    private final LobbyServices services;
    private final Executor guard;
    private final Visitors visitors;
    private final Rooms rooms;
    private final Updates updates;
    private final Stamps stamps;
    private final Matchmaker matchmaker;
    private final Requests requests;
    private final BookingWatch watch;
    private final Map<String, Pool> pools = new LinkedHashMap<>();
    private boolean isClosed;

    /** The guard runs work at once, and closes the lobby if that throws. */
    OpenLobby(LobbyConfig config, LobbyServices services, Directory directory, Executor guard) {
        this.services = services;
        this.directory = directory;
        this.guard = work -> {
            if (!isClosed) {
                guard.execute(work);
            }
        };
        config.queues().forEach(terms -> pools.put(terms.queue.name(), new Pool(terms)));
        visitors = new Visitors(
                services, this, config.queues().stream().anyMatch(terms -> terms.roundTripNs < Long.MAX_VALUE));
        rooms = new Rooms(services.random());
        stamps = new Stamps(config, services, pools, rooms, visitors);
        updates = new Updates(pools.values(), stamps, services.clock());
        MatchMaking making = new MatchMaking(config.hook(), services, () -> !isClosed);
        watch = new BookingWatch(directory, this.guard, this::onBooking);
        matchmaker = new Matchmaker(
                pools, new Rounds(services, directory, this.guard), making, updates, watch, services, this.guard);
        requests = new Requests(config, pools, rooms, matchmaker, updates, services.clock());
    }

    void admit(Arrival arrival) {
        long nowNs = services.clock().nowNs();
        Visitor known = visitors.find(arrival.player().getUserId());
        if (known == null && visitors.isFull()) {
            arrival.link().reject(Refusals.full("has as many players in its lobby as maxLobbyPlayers allows"));
            return;
        } else if (known != null && known.session.refuseIfOvertaken(arrival.link(), arrival.resume(), nowNs)) {
            return;
        }
        Visitor visitor = known != null ? known : visitors.add(arrival.player());
        boolean isNew = !visitor.hasConnected();
        visitor.connect(arrival, nowNs);
        services.stats().count(Count.LOGINS);
        if (isNew) {
            Room before = visitor.room;
            stamps.restore(visitor, arrival.stamp());
            watch.check(visitor.userId);
            if (before != null && before != visitor.room) {
                before.members.forEach(matchmaker::reconsider);
            }
        }
        if (visitor.wish != null
                && !visitor.canPlay(
                        visitor.wish.pool() != null
                                ? visitor.wish.pool().terms.game
                                : Objects.requireNonNull(visitor.room).game)) {
            visitor.wish = null;
        }
        matchmaker.reconsider(visitor);
        arrival.onJoined().run();
    }

    @Override
    public void onRequest(Visitor visitor) {
        guard.execute(() -> requests.take(visitor));
    }

    @Override
    public void onChange(Visitor visitor) {
        // Not at once, since a write to anyone may be what has found the link dead.
        visitors.changed.add(visitor);
    }

    /** Returns the time until it is worth calling again. */
    long advance() {
        while (!visitors.changed.isEmpty()) {
            Visitor visitor = visitors.changed.iterator().next();
            visitors.changed.remove(visitor);
            matchmaker.reconsider(visitor);
            dropIfGone(visitor);
        }
        watch.advance();
        long waitNs = matchmaker.advance();
        matchmaker.takeSeated().forEach(requests::take);
        return Math.min(waitNs, updates.flush());
    }

    void sweep(long nowNs) {
        updates.sweep(nowNs);
        for (Visitor visitor : visitors.next(VISITED_PER_SWEEP)) {
            if (!dropIfGone(visitor)) {
                watch.check(visitor.userId);
                updates.refresh(visitor, nowNs);
            }
        }
        requests.sweep().forEach(visitor -> watch.check(visitor.userId));
        watch.sweep();
        matchmaker.sweep(nowNs);
        show(
                visitors.size(),
                pools.values().stream().mapToInt(Pool::players).sum(),
                rooms.all().size());
    }

    boolean isMakingMatches() {
        return matchmaker.isMakingMatches();
    }

    void close(String address) {
        isClosed = true;
        show(0, 0, 0);
        for (Visitor visitor : visitors.all()) {
            visitor.session.redirect(address);
            visitors.remove(visitor);
        }
    }

    LobbySummary summary() {
        long nowNs = services.clock().nowNs();
        return new LobbySummary(
                visitors.size(),
                pools.values().stream()
                        .map(pool -> new LobbySummary.Queue(
                                pool.terms.queue.name(),
                                pool.terms.game.name(),
                                pool.terms.queue.stake(),
                                pool.players(),
                                pool.longestWaitNs(nowNs) / 1_000_000))
                        .toList(),
                rooms.all().size(),
                rooms.all().stream()
                        .limit(ROOMS_SHOWN)
                        .map(OpenLobby::summaryOf)
                        .toList());
    }

    private static LobbySummary.RoomLine summaryOf(Room room) {
        List<LobbySummary.MemberLine> members = room.members.stream()
                .map(member -> new LobbySummary.MemberLine(
                        Long.toString(member.userId),
                        member.player.getName(),
                        member.team,
                        member.match != null
                                ? "playing"
                                : !member.session.isConnected()
                                        ? "away"
                                        : member.wish == null
                                                ? "here"
                                                : member.wish.pool() == null ? "ready" : "queued",
                        member.match == null ? "" : member.match.id()))
                .toList();
        return new LobbySummary.RoomLine(room.code, room.title, room.game.name(), room.seats(), members);
    }

    private void onBooking(long userId, @Nullable Booking booking) {
        Visitor visitor = visitors.find(userId);
        if (visitor == null || !visitor.hasConnected()) {
            return;
        }
        Visitor.InMatch before = visitor.match;
        boolean isPending = booking != null && booking.isPending();
        Booking live = booking == null || booking.isLetDown() || isPending ? null : booking;
        boolean isAsBefore = visitor.awaitsRefund == isPending
                && Objects.equals(before == null ? null : before.token(), live == null ? null : live.token());
        if (visitor.isBeingSeated() || (visitor.isChecked && isAsBefore)) {
            return;
        }
        visitor.isChecked = true;
        visitor.awaitsRefund = isPending;
        visitor.match = null;
        if (live != null) {
            visitor.match = new Visitor.InMatch(live.matchId(), live.token(), "", null);
        } else if (before != null) {
            visitor.lastMatchId = before.id();
            afterMatch(visitor, before, booking != null && booking.matchId().equals(before.id()));
        }
        matchmaker.reconsider(visitor);
        requests.take(visitor);
    }

    /** One who was let down goes back to their place. Any other has a new rating. */
    private void afterMatch(Visitor visitor, Visitor.InMatch match, boolean wasLetDown) {
        if (wasLetDown && match.metIn() != null) {
            match.metIn().forgetMatchOf(visitor.userId);
        } else if (!wasLetDown) {
            visitor.wish = null;
            visitor.refreshIdentity();
        }
    }

    private boolean dropIfGone(Visitor visitor) {
        boolean hasPlace = visitor.room != null || visitor.wish != null || visitor.hasNotice || visitor.failures > 0;
        boolean isGone = !visitor.session.isConnected()
                && !visitor.isBeingSeated()
                && (!hasPlace || (visitor.match == null && services.clock().nowNs() - visitor.awaySinceNs >= KEPT_NS));
        if (isGone && visitors.remove(visitor)) {
            visitor.wish = null;
            visitor.request = null;
            requests.leaveRoom(visitor);
        }
        return isGone;
    }

    private void show(int players, int waiting, int roomCount) {
        services.stats().set(Gauge.LOBBY_PLAYERS, players);
        services.stats().set(Gauge.LOBBY_WAITING, waiting);
        services.stats().set(Gauge.LOBBY_ROOMS, roomCount);
    }
}
