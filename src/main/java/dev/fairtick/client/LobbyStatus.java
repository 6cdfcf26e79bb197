package dev.fairtick.client;

import dev.fairtick.internal.control.LobbyReply;
import dev.fairtick.internal.control.LobbyUpdate;
import dev.fairtick.internal.control.RoomEntry;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collector;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that a client knows of the lobby.
 *
 * @param queue the one that the player has asked for, or empty
 * @param waited for how long, when this was sent
 * @param acceptWithin what was then left of the time to accept an offer
 * @param matchId empty outside a match
 */
public record LobbyStatus(
        long userId,
        State state,
        String queue,
        Duration waited,
        Duration acceptWithin,
        List<Queue> queues,
        Optional<Room> room,
        String matchId) {
    /** In the order of the protocol's {@code LobbyStateCode}. */
    public enum State {
        /** The player has asked for no match. */
        IDLE,
        /** In a queue, or ready in a room. */
        WAITING,
        /** A match is found: call {@link LobbyClient#accept}, or {@link LobbyClient#cancel}. */
        OFFERED,
        /** A match is found, and waits for the others or for the server. */
        STARTING,
        /** The player has been handed a match. */
        IN_MATCH
    }

    /** One of the lobby's queues, with the number of players who wait in it. */
    public record Queue(String name, String gameType, long stake, int waiting) {}

    /**
     * The player's room. Its title is empty if it is private, and its first member is its owner.
     *
     * @param teams how many its game has, or 0
     */
    public record Room(String code, String title, String gameType, int seats, int teams, List<Member> members) {}

    /** One player of a room. They are ready for this queue, or if that is empty, for the room's own match. */
    public record Member(long userId, String name, int team, boolean ready, String queue, boolean connected) {}

    /** A public room that has a free seat. */
    public record Listing(String code, String title, String gameType, int players, int seats) {}

    static LobbyStatus of(LobbyUpdate update) {
        return new LobbyStatus(
                update.userId(),
                // A later server may have more, and they would lie on the way to a match.
                update.state() >= 0 && update.state() < State.values().length
                        ? State.values()[update.state()]
                        : State.STARTING,
                orEmpty(update.queue()),
                Duration.ofMillis(update.waitedMillis()),
                Duration.ofMillis(update.acceptMillis()),
                IntStream.range(0, update.queuesLength())
                        .mapToObj(update::queues)
                        .map(queue -> new Queue(queue.name(), queue.gameType(), queue.stake(), queue.waiting()))
                        .collect(frozen()),
                Optional.ofNullable(update.room()).map(LobbyStatus::roomOf),
                orEmpty(update.matchId()));
    }

    static List<Listing> listingsOf(LobbyReply reply) {
        return IntStream.range(0, reply.roomsLength())
                .mapToObj(reply::rooms)
                .map(room -> new Listing(room.code(), room.title(), room.gameType(), room.players(), room.seats()))
                .collect(frozen());
    }

    static String orEmpty(@Nullable String text) {
        return Objects.requireNonNullElse(text, "");
    }

    private static Room roomOf(RoomEntry room) {
        List<Member> members = IntStream.range(0, room.membersLength())
                .mapToObj(room::members)
                .map(member -> new Member(
                        member.userId(),
                        member.name(),
                        member.team(),
                        member.ready(),
                        orEmpty(member.queue()),
                        member.connected()))
                .collect(frozen());
        return new Room(room.code(), room.title(), room.gameType(), room.seats(), room.teams(), members);
    }

    /** Android lacks {@code Stream.toList}. */
    private static <T> Collector<T, ?, List<T>> frozen() {
        return Collectors.collectingAndThen(Collectors.toList(), List::copyOf);
    }
}
