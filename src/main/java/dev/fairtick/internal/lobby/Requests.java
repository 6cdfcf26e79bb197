package dev.fairtick.internal.lobby;

import dev.fairtick.internal.control.LobbyAction;
import dev.fairtick.internal.control.LobbyCode;
import dev.fairtick.internal.control.LobbyRequest;
import dev.fairtick.internal.pairing.Pool;
import dev.fairtick.internal.pairing.QueueTerms;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.util.Text;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Carries out what visitors ask for. Each request says what is wanted and not what is to change, so a repeat does no
 * harm.
 */
final class Requests {
    /** A client hears of its match's end a moment before the lobby does. */
    private static final long AFTER_MATCH_NS = 4_000_000_000L;
    /** For a few pings. */
    private static final long MEASURING_NS = 6_000_000_000L;

    /** Requests that follow such a wait so closely have waited behind it. */
    private static final long IN_A_ROW_NS = 500_000_000;

    private static final int LONGEST_TITLE = 60;

    private final LobbyConfig config;
    private final Map<String, Pool> pools;
    private final Rooms rooms;
    private final Matchmaker matchmaker;
    private final Updates updates;
    private final LoopClock clock;
    /** Those whose request cannot be answered yet. */
    private final Set<Visitor> held = new LinkedHashSet<>();

    Requests(
            LobbyConfig config,
            Map<String, Pool> pools,
            Rooms rooms,
            Matchmaker matchmaker,
            Updates updates,
            LoopClock clock) {
        this.config = config;
        this.pools = pools;
        this.rooms = rooms;
        this.matchmaker = matchmaker;
        this.updates = updates;
        this.clock = clock;
    }

    /** Answers the visitor's request, if they have one, now or once it can be. */
    void take(Visitor visitor) {
        LobbyRequest request = visitor.request;
        held.remove(visitor);
        if (request == null) {
            return;
        } else if (request.id() == visitor.answeredId && visitor.answer != null) {
            visitor.request = null;
            updates.sendAnswer(visitor);
            return;
        } else if (mustWait(visitor, request)) {
            held.add(visitor);
            return;
        }
        visitor.request = null;
        visitor.answeredId = request.id();
        try {
            // A cancel must either win or return the match.
            if (request.action() != LobbyAction.CANCEL && !visitor.rate.take(1, clock.nowNs())) {
                throw new Refusal(LobbyCode.RATE_LIMITED, "More than five requests a second");
            }
            carryOut(visitor, request);
            matchmaker.reconsider(visitor);
            updates.answer(
                    visitor,
                    LobbyCode.NONE,
                    "",
                    request.action() == LobbyAction.LIST_ROOMS ? rooms.listed() : List.of());
        } catch (Refusal refusal) {
            if (refusal.code == LobbyCode.IN_MATCH && request.action() != LobbyAction.CANCEL) {
                visitor.waitedInVainAtNs = clock.nowNs();
            }
            updates.answer(visitor, refusal.code, String.valueOf(refusal.getMessage()), List.of());
        }
    }

    /** Looks at all that wait, and returns those that still do. */
    List<Visitor> sweep() {
        List.copyOf(held).forEach(this::take);
        return List.copyOf(held);
    }

    /** Those who stay were ready to play with them, and must say it again. */
    void leaveRoom(Visitor visitor) {
        Room room = visitor.room;
        if (room != null) {
            rooms.leave(visitor);
            visitor.wish = null;
            List<Visitor> waiting = room.members.stream()
                    .filter(member -> member.wish != null && member.match == null && !member.isBeingSeated())
                    .toList();
            room.members.forEach(member -> member.wish = null);
            room.members.stream().findFirst().ifPresent(matchmaker::reconsider);
            waiting.forEach(member -> updates.notify(member, LobbyCode.ROOM_CHANGED, "Someone has left the room"));
        }
        matchmaker.reconsider(visitor);
    }

    private boolean mustWait(Visitor visitor, LobbyRequest request) {
        long waitedNs = clock.nowNs() - visitor.requestedAtNs;
        Pool pool = request.action() == LobbyAction.QUEUE ? pools.get(textOf(request)) : null;
        return !visitor.isChecked
                || visitor.isBeingSeated()
                || (request.action() == LobbyAction.JOIN_ROOM && rooms.areReturning(clock.nowNs()))
                || (visitor.match != null
                        && waitedNs < AFTER_MATCH_NS
                        && visitor.requestedAtNs - visitor.waitedInVainAtNs >= IN_A_ROW_NS
                        && (pool != null || request.action() == LobbyAction.READY))
                || (pool != null
                        && visitor.roundTripNs() > pool.terms.roundTripNs
                        && !visitor.isRoundTripKnown()
                        && waitedNs < MEASURING_NS);
    }

    private void carryOut(Visitor visitor, LobbyRequest request) {
        switch (request.action()) {
            case LobbyAction.QUEUE -> queue(visitor, textOf(request));
            case LobbyAction.CANCEL -> {
                requireNoMatch(visitor);
                visitor.wish = null;
            }
            case LobbyAction.ACCEPT ->
                refuseIf(
                        !matchmaker.accept(visitor) && visitor.match == null,
                        LobbyCode.NOT_FOUND,
                        "No match is on offer any more");
            case LobbyAction.CREATE_ROOM ->
                createRoom(visitor, textOf(request), Objects.requireNonNullElse(request.title(), ""));
            case LobbyAction.JOIN_ROOM -> joinRoom(visitor, rooms.find(textOf(request), visitor, clock.nowNs()));
            case LobbyAction.LEAVE_ROOM -> leaveRoom(visitor);
            case LobbyAction.PICK_TEAM -> pickTeam(visitor, request.number());
            case LobbyAction.READY -> {
                requireClient(visitor, roomOf(visitor).game);
                refuseIf(roomOf(visitor).hasTooLargeATeam(), LobbyCode.INVALID, "A team has too many players");
                wish(visitor, null);
            }
            case LobbyAction.KICK -> kick(visitor, request.number());
            case LobbyAction.LIST_ROOMS -> {}
            default -> throw new Refusal(LobbyCode.INVALID, "This server does not know that request");
        }
    }

    private void queue(Visitor visitor, String name) {
        Pool pool = pools.get(name);
        if (pool == null) {
            throw new Refusal(LobbyCode.NOT_FOUND, "There is no such queue");
        }
        QueueTerms terms = pool.terms;
        requireClient(visitor, terms.game);
        refuseIf(
                visitor.room != null && visitor.room.members.size() > terms.mostInParty,
                LobbyCode.FULL,
                "This queue takes parties of up to " + terms.mostInParty);
        refuseIf(
                visitor.roundTripNs() > terms.roundTripNs,
                LobbyCode.TOO_FAR,
                "This queue needs a round trip of at most " + terms.roundTripNs / 1_000_000 + " ms");
        wish(visitor, pool);
    }

    private void wish(Visitor visitor, @Nullable Pool pool) {
        requireNoMatch(visitor);
        if (visitor.wish == null || visitor.wish.pool() != pool) {
            visitor.wish = new Visitor.Wish(pool, clock.nowNs());
        }
    }

    private void createRoom(Visitor visitor, String gameType, String typedTitle) {
        refuseIf(!config.hasRooms(), LobbyCode.INVALID, "This lobby has no rooms");
        Rules game = config.gameTypes().forNewMatch(gameType);
        if (game == null) {
            throw new Refusal(LobbyCode.NOT_FOUND, "There is no such game type");
        }
        requireClient(visitor, game);
        String title = Text.forDisplay(typedTitle, LONGEST_TITLE);
        refuseIf(
                title.isEmpty() && !typedTitle.isEmpty(),
                LobbyCode.INVALID,
                "A public room needs a title that can be shown");
        Room own = visitor.room;
        if (own == null
                || own.members.get(0) != visitor
                || !own.game.name().equals(game.name())
                || !own.title.equals(title)) {
            enter(visitor, rooms.create(title, game));
        }
    }

    private void joinRoom(Visitor visitor, Room room) {
        if (visitor.room != room) {
            requireClient(visitor, room.game);
            refuseIf(
                    room.banned.contains(visitor.userId), LobbyCode.KICKED, "The room's owner has put this player out");
            refuseIf(room.isFull(), LobbyCode.FULL, "The room is full");
            refuseIf(room.isInQueue(), LobbyCode.FULL, "The room's party is in a queue");
            enter(visitor, room);
        }
    }

    private void enter(Visitor visitor, Room room) {
        visitor.wish = null;
        leaveRoom(visitor);
        rooms.enter(room, visitor);
    }

    /**
     * A team may be too large for a while, or nobody could swap in a full room. All must then say again that they are
     * ready.
     */
    private void pickTeam(Visitor visitor, long team) {
        Room room = roomOf(visitor);
        refuseIf(team < 1 || team > room.teams(), LobbyCode.INVALID, "The room's game has no such team");
        if (visitor.team != team) {
            visitor.team = (int) team;
            room.members.stream()
                    .filter(member -> member.wish != null && member.wish.pool() == null)
                    .forEach(member -> member.wish = null);
        }
    }

    private void kick(Visitor visitor, long userId) {
        Room room = roomOf(visitor);
        refuseIf(
                room.members.get(0) != visitor || userId == visitor.userId,
                LobbyCode.DENIED,
                "Only the room's owner can put another out");
        for (Visitor member : List.copyOf(room.members)) {
            if (member.userId == userId) {
                room.ban(userId);
                leaveRoom(member);
                updates.notify(member, LobbyCode.KICKED, "The room's owner has put this player out");
            }
        }
    }

    private static Room roomOf(Visitor visitor) {
        Room room = visitor.room;
        if (room == null) {
            throw new Refusal(LobbyCode.NOT_FOUND, "This player is in no room");
        }
        return room;
    }

    private static void requireNoMatch(Visitor visitor) {
        refuseIf(visitor.match != null, LobbyCode.IN_MATCH, "This player is in a match");
    }

    private static void requireClient(Visitor visitor, Rules game) {
        if (!visitor.canPlay(game)) {
            throw new Refusal(
                    LobbyCode.CLIENT_TOO_OLD,
                    Refusals.tooOld(visitor.clientVersion, game.settings().get(Setting.OLDEST_CLIENT))
                            .getMessage());
        }
    }

    private static void refuseIf(boolean isRefused, short code, String text) {
        if (isRefused) {
            throw new Refusal(code, text);
        }
    }

    private static String textOf(LobbyRequest request) {
        return Objects.requireNonNullElse(request.text(), "");
    }
}
