package dev.fairtick.internal.lobby;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.format.StampBody;
import dev.fairtick.internal.format.StampedMember;
import dev.fairtick.internal.pairing.Pool;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.lobby.LobbyPlayer;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seals each visitor's place for their client to keep, and gives it back from the stamp of a lobby that is gone. */
final class Stamps {
    private static final long VALID_MS = 600_000;

    private final LobbyConfig config;
    private final LobbyServices services;
    private final Map<String, Pool> pools;
    private final Rooms rooms;
    private final Visitors visitors;
    private final long lobby;
    private final long openedNs;
    private final FlatBufferBuilder out = new FlatBufferBuilder(256);

    Stamps(LobbyConfig config, LobbyServices services, Map<String, Pool> pools, Rooms rooms, Visitors visitors) {
        this.config = config;
        this.services = services;
        this.pools = pools;
        this.rooms = rooms;
        this.visitors = visitors;
        lobby = services.random().nextLong();
        openedNs = services.clock().nowNs();
    }

    byte[] of(Visitor visitor) {
        Visitor.Wish wish = visitor.wish;
        Room room = visitor.room;
        out.clear();
        int[] members = (room == null ? Stream.<Visitor>empty() : room.members.stream())
                .mapToInt(member -> StampedMember.createStampedMember(
                        out, member.userId, out.createString(member.player.getName()), member.team))
                .toArray();
        out.finish(StampBody.createStampBody(
                out,
                visitor.userId,
                lobby,
                services.clock().source().epochMillis(),
                wish == null ? 0 : out.createString(wish.queue()),
                wish == null || wish.pool() == null
                        ? 0
                        : wish.pool().terms.queue.stake(),
                wish == null ? 0 : (services.clock().nowNs() - wish.sinceNs()) / 1_000_000,
                visitor.match == null ? 0 : out.createString(visitor.match.id()),
                room == null ? 0 : out.createString(room.code),
                room == null ? 0 : out.createString(room.title),
                room == null ? 0 : out.createString(room.game.name()),
                out.createVectorOfTables(members),
                room == null
                        ? 0
                        : StampBody.createBannedVector(
                                out,
                                room.banned.stream().mapToLong(Long::longValue).toArray()),
                wish == null || wish.pool() == null
                        ? 0
                        : out.createString(wish.pool().terms.game.name())));
        return services.stamps().close(out.sizedByteArray());
    }

    /** For a visitor's first connection. What this lobby has given out itself, it knows better. */
    void restore(Visitor visitor, byte[] sealed) {
        ByteBuffer content = services.stamps().open(sealed);
        StampBody stamp = content == null ? null : StampBody.getRootAsStampBody(content);
        long ageMs = stamp == null ? 0 : services.clock().source().epochMillis() - stamp.issuedAt();
        if (stamp == null || stamp.userId() != visitor.userId || stamp.lobby() == lobby || ageMs > VALID_MS) {
            return;
        }
        if (visitor.room != null && !visitor.room.code.equals(stamp.roomCode())) {
            rooms.leave(visitor);
        }
        boolean hasCompany = stamp.roomCode() == null || restoreRoom(visitor, stamp);
        Pool pool = stamp.queue() == null ? null : pools.get(stamp.queue());
        // A deploy may have changed what they would play for.
        boolean isSame = pool != null
                ? pool.terms.queue.stake() == stamp.stake()
                        && pool.terms.game.name().equals(stamp.queueGameType())
                : "".equals(stamp.queue()) && visitor.room != null;
        // Whoever has been away for longer would have lost their place in the old lobby too.
        if (hasCompany && isSame && services.clock().nowNs() - openedNs < OpenLobby.KEPT_NS) {
            visitor.wish = new Visitor.Wish(
                    pool, services.clock().nowNs() - (stamp.waitedMillis() + Math.max(0, ageMs)) * 1_000_000);
        }
        if (stamp.matchId() != null) {
            visitor.match = new Visitor.InMatch(stamp.matchId(), "", "", null);
        }
    }

    /** Its other members count as away, so that it does not start without them. Returns whether the visitor is in it. */
    private boolean restoreRoom(Visitor visitor, StampBody stamp) {
        Rules game = config.gameTypes().forNewMatch(stamp.roomGameType());
        if (game == null || !config.hasRooms()) {
            return false;
        }
        Room room = rooms.findOrCreate(stamp.roomCode(), stamp.roomTitle(), game);
        rooms.noteRestored(services.clock().nowNs());
        IntStream.range(0, stamp.bannedLength()).forEach(i -> room.ban(stamp.banned(i)));
        if (visitor.room == null && room.isFull()) {
            // Another's stamp may be older, and name someone who had left by the time that this one came.
            Set<Long> own = IntStream.range(0, stamp.membersLength())
                    .mapToObj(i -> stamp.members(i).userId())
                    .collect(Collectors.toSet());
            room.members.stream()
                    .filter(member -> !member.hasConnected() && !own.contains(member.userId))
                    .findAny()
                    .ifPresent(rooms::leave);
        }
        for (int i = 0; i < stamp.membersLength(); i++) {
            StampedMember stamped = stamp.members(i);
            boolean isSelf = stamped.userId() == visitor.userId;
            boolean isDue =
                    isSelf ? visitor.room == null : visitors.find(stamped.userId()) == null && !visitors.isFull();
            if (isDue && !room.isFull() && !room.banned.contains(stamped.userId())) {
                rooms.enter(room, isSelf ? visitor : visitors.add(LobbyPlayer.of(stamped.userId(), stamped.name())));
            }
            Visitor member = visitors.find(stamped.userId());
            if (member != null
                    && member.room == room
                    && (isSelf || !member.hasConnected())
                    && stamped.team() >= 1
                    && stamped.team() <= room.teams()) {
                member.team = stamped.team();
            }
        }
        for (Visitor member : List.copyOf(room.members)) {
            if (room.banned.contains(member.userId)) {
                member.wish = null;
                rooms.leave(member);
                visitors.changed.add(member);
            }
        }
        return visitor.room == room;
    }
}
