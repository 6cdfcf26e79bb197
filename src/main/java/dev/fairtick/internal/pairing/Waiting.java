package dev.fairtick.internal.pairing;

import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.Party;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A party as one round sees it. */
final class Waiting implements Party {
    /** A reach grows by this share of what a second of waiting is worth. */
    private static final double GROWTH = 0.25;

    final Entry entry;
    final long waitNs;
    final double reach;
    boolean isTaken;

    /** Its neighbours by rating, among those whom the default pairing has yet to take. */
    @Nullable
    Waiting below;

    @Nullable
    Waiting above;

    Waiting(Entry entry, int pointsPerSecond, long nowNs) {
        this.entry = entry;
        waitNs = nowNs - entry.sinceNs;
        reach = entry.reach + GROWTH * pointsPerSecond * waitNs / 1e9;
    }

    int size() {
        return entry.players.size();
    }

    @Override
    public List<LobbyPlayer> getPlayers() {
        return entry.players;
    }

    @Override
    public double getRating() {
        return entry.rating;
    }

    @Override
    public Duration getWait() {
        return Duration.ofNanos(waitNs);
    }

    @Override
    public Duration getRoundTrip() {
        return Duration.ofNanos(entry.roundTripNs);
    }

    /** By the memory of either, so that nobody can push a rival out of their own. */
    @Override
    public int getMeetings(Party other) {
        return Math.max(meetingsWith((Waiting) other), ((Waiting) other).meetingsWith(this));
    }

    private int meetingsWith(Waiting other) {
        int most = 0;
        for (Meetings.History history : entry.histories) {
            for (LobbyPlayer rival : other.entry.players) {
                most = Math.max(most, history.count(rival.getUserId(), entry.sinceNs + waitNs));
            }
        }
        return most;
    }

    @Override
    public String toString() {
        return entry.players.toString();
    }
}
