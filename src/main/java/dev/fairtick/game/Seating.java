package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.StateTransfer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A match's {@link Player} objects by seat, and each user's stream of draws. */
final class Seating<P extends Player<?>> {
    private final MatchPort match;
    private final Supplier<P> newPlayer;

    /** By user, so that nobody gets their draws again by leaving and coming back. */
    private final Map<Long, FairRandom> streams = new TreeMap<>();

    /** Replaced and never changed, so that a game can keep it, or loop over it while someone joins. */
    private List<P> players;

    Seating(MatchPort match, Supplier<P> newPlayer) {
        this.match = match;
        this.newPlayer = newPlayer;
        players =
                List.copyOf(Stream.generate(newPlayer).limit(match.seats.size()).toList());
    }

    List<P> players() {
        return players;
    }

    P newPlayer() {
        return newPlayer.get();
    }

    /** Returns who had the seat before, if anyone. */
    @Nullable
    P put(int seat, P newcomer) {
        List<P> next = new ArrayList<>(players);
        P before = null;
        if (seat < next.size()) {
            before = next.set(seat, newcomer);
        } else {
            next.add(newcomer);
        }
        players = List.copyOf(next);
        return before;
    }

    FairRandom streamOf(long userId) {
        return streams.computeIfAbsent(userId, user -> new FairRandom(match, RandomStream.PLAYERS));
    }

    void transfer(StateTransfer state) {
        state.passEach(streams.keySet(), 0L, state::pass)
                .forEach(userId -> streamOf(userId).transfer(state));
    }
}
