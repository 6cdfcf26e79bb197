package dev.fairtick.lobby;

import java.util.List;

/**
 * Chooses who plays whom. It runs off the loop, whenever a party has come and five times a second, for up to 10 s. Keep
 * it a pure function of its round, and {@code TestQueue} will show what it does.
 */
@FunctionalInterface
public interface Pairing {
    /** Adds matches to the round. If it throws, none of them is made. */
    void pair(Round round);

    /**
     * One look at a queue. It takes no match that breaks the rules of the queue or its game type. Only the library
     * implements it.
     */
    interface Round {
        /** Those who are in no match yet, the longest wait first. */
        List<Party> getParties();

        /** The number of players in a full match. */
        int getSeats();

        /** Adds a match of these parties, in teams that are as even as can be. Returns false if the rules forbid it. */
        boolean addMatch(List<Party> parties);

        /** As {@link #addMatch}, with the parties of each team given, for all of the game type's teams. */
        boolean addTeams(List<List<Party>> teams);

        /** Does for these parties what the default pairing would: fills the free seats of open matches, and adds matches. */
        void addByRating(List<Party> parties);
    }
}
