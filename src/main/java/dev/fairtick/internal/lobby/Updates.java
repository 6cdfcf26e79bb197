package dev.fairtick.internal.lobby;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.ListedRoom;
import dev.fairtick.internal.control.LobbyReply;
import dev.fairtick.internal.control.LobbyStateCode;
import dev.fairtick.internal.control.LobbyUpdate;
import dev.fairtick.internal.control.MemberEntry;
import dev.fairtick.internal.control.QueueEntry;
import dev.fairtick.internal.control.RoomEntry;
import dev.fairtick.internal.pairing.Pool;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.util.Text;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * Tells visitors how things stand. Changes that others have made are sent a little at a time, so that a busy room makes
 * no tick late.
 */
final class Updates {
    private static final long SLICE_NS = 1_000_000;
    private static final long BETWEEN_SLICES_NS = 4_000_000;
    private static final long BETWEEN_COUNTS_NS = 1_000_000_000;
    /** So that a stamp is never old. */
    private static final long LONGEST_SILENCE_NS = 30_000_000_000L;

    private static final int LONGEST_TEXT = 512;
    /** Its place among the session's replaceable messages. */
    private static final int UPDATE = 0;

    private final Collection<Pool> pools;
    private final Stamps stamps;
    private final LoopClock clock;
    private final MessageBuilder out = new MessageBuilder();
    private final Set<Visitor> due = new LinkedHashSet<>();
    private List<Integer> counts = List.of();
    /** Grows whenever those have changed. */
    private long countsVersion;

    private long countedAtNs;
    private long flushedAtNs;

    Updates(Collection<Pool> pools, Stamps stamps, LoopClock clock) {
        this.pools = pools;
        this.stamps = stamps;
        this.clock = clock;
        countedAtNs = clock.nowNs();
        flushedAtNs = countedAtNs - BETWEEN_SLICES_NS;
    }

    void add(Visitor visitor) {
        due.add(visitor);
    }

    /** Adds them if what they have is stale. */
    void refresh(Visitor visitor, long nowNs) {
        if (nowNs - visitor.updatedAtNs >= LONGEST_SILENCE_NS
                || (visitor.match == null && visitor.countsShown != countsVersion)) {
            add(visitor);
        }
    }

    void sweep(long nowNs) {
        if (nowNs - countedAtNs >= BETWEEN_COUNTS_NS) {
            countedAtNs = nowNs;
            List<Integer> now = pools.stream().map(Pool::players).toList();
            countsVersion += now.equals(counts) ? 0 : 1;
            counts = now;
        }
    }

    /** Returns the time until it is worth calling again. */
    long flush() {
        long startNs = clock.nowNs();
        if (!due.isEmpty() && startNs - flushedAtNs >= BETWEEN_SLICES_NS) {
            do {
                send(due.iterator().next());
            } while (!due.isEmpty() && clock.read() - startNs < SLICE_NS);
            flushedAtNs = clock.nowNs();
        }
        return due.isEmpty() ? Long.MAX_VALUE : flushedAtNs + BETWEEN_SLICES_NS - clock.nowNs();
    }

    /** One who is away gets it when they are back. */
    void send(Visitor visitor) {
        due.remove(visitor);
        if (visitor.session.isConnected()) {
            put(visitor, UPDATE);
        }
        visitor.session.flush(clock.nowNs());
    }

    /** Replies to the visitor's last request. */
    void answer(Visitor visitor, short code, String text, List<Room> listed) {
        visitor.hasNotice = false;
        visitor.answer = reply(visitor.answeredId, code, text, listed);
        sendAnswer(visitor);
    }

    void sendAnswer(Visitor visitor) {
        sendAfterUpdate(visitor, Objects.requireNonNull(visitor.answer));
    }

    void notify(Visitor visitor, short code, String text) {
        visitor.hasNotice = true;
        sendAfterUpdate(visitor, reply(0, code, text, List.of()));
    }

    /** A client reads the reply by that update, so no later one may replace it. */
    private void sendAfterUpdate(Visitor visitor, byte[] reply) {
        due.remove(visitor);
        put(visitor, Link.RELIABLE);
        visitor.session.send(Link.RELIABLE, reply, 0, reply.length);
        visitor.session.flush(clock.nowNs());
    }

    private void put(Visitor visitor, int kind) {
        if (!visitor.isChecked) {
            return;
        }
        long nowNs = clock.nowNs();
        visitor.updatedAtNs = nowNs;
        visitor.countsShown = countsVersion;
        Visitor.InMatch match = visitor.match;
        Visitor.Wish wish = match == null ? visitor.wish : null;
        Proposal proposal = visitor.group == null ? null : visitor.group.proposal;
        boolean isAsked = proposal != null && proposal.yetToAccept.contains(visitor);
        short state = match != null
                ? LobbyStateCode.IN_MATCH
                : proposal != null
                        ? isAsked ? LobbyStateCode.OFFERED : LobbyStateCode.STARTING
                        : wish != null ? LobbyStateCode.WAITING : LobbyStateCode.IDLE;
        out.finish(LobbyUpdate.createLobbyUpdate(
                out,
                LobbyUpdate.OPCODE,
                visitor.userId,
                state,
                wish == null ? 0 : out.createString(wish.queue()),
                wish == null ? 0 : (nowNs - wish.sinceNs()) / 1_000_000,
                proposal != null && isAsked ? (int) Math.max(0, (proposal.acceptByNs - nowNs) / 1_000_000) : 0,
                out.createVectorOfTables(pools.stream().mapToInt(this::write).toArray()),
                visitor.room == null ? 0 : write(visitor.room),
                match == null ? 0 : out.createString(match.id()),
                match == null ? 0 : out.createString(match.token()),
                match == null ? 0 : out.createString(match.address()),
                out.createByteVector(stamps.of(visitor))));
        visitor.session.send(kind, out.dataBuffer().array(), out.dataBuffer().position(), out.offset());
    }

    private int write(Pool pool) {
        return QueueEntry.createQueueEntry(
                out,
                out.createString(pool.terms.queue.name()),
                out.createString(pool.terms.game.name()),
                pool.terms.queue.stake(),
                pool.players());
    }

    private int write(Room room) {
        int[] members = room.members.stream()
                .mapToInt(member -> MemberEntry.createMemberEntry(
                        out,
                        member.userId,
                        out.createString(member.player.getName()),
                        member.team,
                        member.wish != null && member.match == null,
                        member.wish == null || member.match != null ? 0 : out.createString(member.wish.queue()),
                        member.session.isConnected()))
                .toArray();
        return RoomEntry.createRoomEntry(
                out,
                out.createString(room.code),
                out.createString(room.title),
                out.createString(room.game.name()),
                room.seats(),
                room.teams(),
                out.createVectorOfTables(members));
    }

    private byte[] reply(long id, short code, String text, List<Room> listed) {
        int[] rooms = listed.stream()
                .mapToInt(room -> ListedRoom.createListedRoom(
                        out,
                        out.createString(room.code),
                        out.createString(room.title),
                        out.createString(room.game.name()),
                        room.members.size(),
                        room.seats()))
                .toArray();
        return out.end(LobbyReply.createLobbyReply(
                        out,
                        LobbyReply.OPCODE,
                        id,
                        code,
                        out.createString(Text.forDisplay(text, LONGEST_TEXT)),
                        out.createVectorOfTables(rooms)))
                .sizedByteArray();
    }
}
