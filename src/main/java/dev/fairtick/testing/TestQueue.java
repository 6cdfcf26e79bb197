package dev.fairtick.testing;

import dev.fairtick.game.GameType;
import dev.fairtick.internal.pairing.Entry;
import dev.fairtick.internal.pairing.Lineup;
import dev.fairtick.internal.pairing.Pool;
import dev.fairtick.internal.pairing.QueueTerms;
import dev.fairtick.internal.spi.QueueRules;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.Check;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.MatchQueue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One queue of a lobby, on a clock that the test steps. It pairs as a server does. For one thread.
 *
 * <pre>{@code
 * TestQueue queue = TestQueue.of(MatchQueue.named("duel"), TYPE);
 * queue.add(LobbyPlayer.of(1, "a").rating(1500));
 * queue.add(LobbyPlayer.of(2, "b").rating(1600));
 * assertThat(queue.step(Duration.ofSeconds(60))).hasSize(1);
 * }</pre>
 */
public final class TestQueue {
    /**
     * A match that the queue has made.
     *
     * @param time since the queue began
     * @param teams the players of each. With no teams, all are on one, and a team that only bots fill is empty.
     */
    public record Paired(Duration time, List<List<LobbyPlayer>> teams) {}

    private final Pool pool;
    private final Map<Long, Entry> byUser = new HashMap<>();
    private long nowNs;
    private long roundAtNs;
    private boolean hasNews;

    private TestQueue(Pool pool) {
        this.pool = pool;
    }

    /** An empty queue. Throws {@link IllegalStateException} where a server would, if the two do not go together. */
    public static TestQueue of(MatchQueue queue, GameType<?> type) {
        return new TestQueue(new Pool(new QueueTerms(QueueRules.of(queue), Rules.of(type))));
    }

    /** Adds one player, or a party. Throws {@link IllegalArgumentException} where a server would refuse them. */
    public void add(LobbyPlayer... party) {
        add(Duration.ZERO, party);
    }

    /** As {@link #add(LobbyPlayer...)}, with this round trip. */
    public void add(Duration roundTrip, LobbyPlayer... party) {
        Check.range("The size of a party", party.length, 1, pool.terms.mostInParty);
        for (LobbyPlayer player : party) {
            if (byUser.containsKey(player.getUserId()) || roundTrip.toNanos() > pool.terms.roundTripNs) {
                throw new IllegalArgumentException(player + " waits already, or is past maxRoundTrip");
            }
        }
        Entry entry = pool.add(List.of(party), nowNs, roundTrip.toNanos(), List.of(), nowNs);
        entry.players.forEach(player -> byUser.put(player.getUserId(), entry));
        hasNews = true;
    }

    /** Takes a user's party out, and returns false if they do not wait. */
    public boolean cancel(long userId) {
        Entry entry = byUser.get(userId);
        if (entry != null) {
            remove(entry);
        }
        return entry != null;
    }

    /** The number of players who wait. */
    public int getWaiting() {
        return pool.players();
    }

    /** Lets this time pass, which may be none, and returns the matches that are made meanwhile. The pairing may throw. */
    public List<Paired> step(Duration time) {
        List<Paired> made = new ArrayList<>();
        long endNs = nowNs + time.toNanos();
        if (hasNews) {
            hasNews = false;
            pair(made);
        }
        while (pool.players() > 0 && roundAtNs + Pool.BETWEEN_ROUNDS_NS <= endNs) {
            nowNs = roundAtNs + Pool.BETWEEN_ROUNDS_NS;
            pair(made);
        }
        nowNs = endNs;
        return made;
    }

    private void pair(List<Paired> made) {
        roundAtNs = nowNs;
        for (Lineup lineup : pool.round(nowNs).run(List.of())) {
            List<List<LobbyPlayer>> teams = Stream.<List<LobbyPlayer>>generate(ArrayList::new)
                    .limit(pool.terms.teams)
                    .toList();
            for (Lineup.Place place : lineup.places()) {
                teams.get(Math.max(0, place.team() - 1)).addAll(place.entry().players);
                remove(place.entry());
            }
            pool.noteMatch(lineup, nowNs);
            made.add(new Paired(Duration.ofNanos(nowNs), teams));
        }
    }

    private void remove(Entry entry) {
        pool.remove(entry);
        entry.players.forEach(player -> byUser.remove(player.getUserId()));
    }
}
