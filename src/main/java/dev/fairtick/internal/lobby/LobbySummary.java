package dev.fairtick.internal.lobby;

import java.util.List;

/** The lobby at one moment, for the console. It has the first few rooms. */
public record LobbySummary(int players, List<Queue> queues, int roomCount, List<RoomLine> rooms) {
    /** The wait is that of whoever has waited longest. */
    public record Queue(String name, String gameType, long stake, int waiting, long longestWaitMs) {}

    /** Its owner is its first member. */
    public record RoomLine(String code, String title, String gameType, int seats, List<MemberLine> members) {}

    /** The user's id is a text, since a page's numbers are too short. The match's is empty outside one. */
    public record MemberLine(String userId, String name, int team, String state, String matchId) {}
}
