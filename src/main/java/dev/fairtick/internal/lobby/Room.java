package dev.fairtick.internal.lobby;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.roster.Teams;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Players who play each other, or queue as a party. */
final class Room {
    private static final int MOST_BANNED = 64;

    final String code;
    /** Empty for a private room. */
    final String title;

    final Rules game;
    /** The first is its owner. */
    final List<Visitor> members = new ArrayList<>();
    /** Those whom its owner has put out, the latest last. */
    final Set<Long> banned = new LinkedHashSet<>();

    Room(String code, String title, Rules game) {
        this.code = code;
        this.title = title;
        this.game = game;
    }

    void ban(long userId) {
        banned.add(userId);
        if (banned.size() > MOST_BANNED) {
            banned.remove(banned.iterator().next());
        }
    }

    boolean isInQueue() {
        return members.stream()
                .allMatch(member -> member.match == null && member.wish != null && member.wish.pool() != null);
    }

    int seats() {
        return game.settings().get(Setting.MOST_PLAYERS);
    }

    int teams() {
        return game.settings().get(Setting.TEAMS);
    }

    boolean isFull() {
        return members.size() >= seats();
    }

    List<Entrant> roster() {
        return members.stream()
                .map(member -> new Entrant(member.userId, member.team, Map.of()))
                .toList();
    }

    boolean hasTooLargeATeam() {
        return new Teams(game.settings()).hasTooLargeATeam(roster());
    }

    /** Whether its members, on the teams that they have picked, can play its game. */
    boolean canPlay() {
        try {
            new Teams(game.settings()).requireFit(roster(), game.name());
            return true;
        } catch (RejectedException unfit) {
            return false;
        }
    }
}
