package dev.fairtick.internal.admin;

import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.spi.Seat;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How each player's state and score changed over a replay, in bounded memory. */
final class Lanes {
    /** Past this many changes of a player's score, every second one is dropped. */
    private static final int MOST_SCORES = 512;

    /** Past these, a lane's states, or all lanes, end early. */
    private static final int MOST_STATES = 1_024;

    private static final int MOST_CHANGES = 200_000;

    /** A forfeit that the player has not sent is the game's own decision. */
    record Leaving(long userId, QuitReason reason, boolean isByGame) {}

    private record Change<T>(int tick, T value) {}

    private static final class Lane {
        final List<Change<String>> states = new ArrayList<>(2);
        final List<Change<Integer>> scores = new ArrayList<>(2);

        /** A score's change this soon after the one before the last replaces the last. */
        int resolution;

        /** The last stay whose end has been noted. */
        @Nullable
        Seat ended;

        @Nullable
        Leaving leaving;
    }

    private final Map<Long, Lane> byUser = new LinkedHashMap<>();
    private final Map<Integer, List<Leaving>> leavingsByTick = new HashMap<>();
    private int changes;
    private int ticks;

    void follow(RecordingReader.Tick tick, List<Seat> seats) {
        if (changes < MOST_CHANGES) {
            ticks = tick.number() + 1;
            for (Seat seat : seats) {
                Lane lane = byUser.computeIfAbsent(seat.userId(), user -> new Lane());
                changes -= lane.states.size() + lane.scores.size();
                noteState(lane.states, tick.number(), seat.describeState());
                noteScore(lane, tick.number(), seat.score());
                if (seat.hasLeft() && lane.ended != seat) {
                    lane.ended = seat;
                    lane.leaving = leavingOf(seat, tick);
                    leavingsByTick
                            .computeIfAbsent(tick.number(), number -> new ArrayList<>(1))
                            .add(lane.leaving);
                    changes++;
                }
                changes += lane.states.size() + lane.scores.size();
            }
        }
    }

    /** How many ticks they cover. */
    int ticks() {
        return ticks;
    }

    List<Leaving> leavingsIn(int tick) {
        return leavingsByTick.getOrDefault(tick, List.of());
    }

    Set<Long> users() {
        return byUser.keySet();
    }

    Object toJson(long userId) {
        Lane lane = byUser.getOrDefault(userId, new Lane());
        return Json.object(
                "states",
                toJson(lane.states),
                "scores",
                toJson(lane.scores),
                "isPutOutByGame",
                lane.leaving != null && lane.leaving.isByGame());
    }

    private static Leaving leavingOf(Seat seat, RecordingReader.Tick tick) {
        QuitReason reason = QuitReason.values()[seat.quitCode()];
        return new Leaving(
                seat.userId(),
                reason,
                reason == QuitReason.FORFEIT
                        && tick.entries().stream()
                                .noneMatch(entry -> entry.event() == Event.FORFEIT && entry.userId() == seat.userId()));
    }

    private static void noteState(List<Change<String>> states, int tick, String state) {
        if (states.size() < MOST_STATES
                && (states.isEmpty() || !states.get(states.size() - 1).value().equals(state))) {
            states.add(new Change<>(tick, states.size() == MOST_STATES - 1 ? "unknown" : state));
        }
    }

    private static void noteScore(Lane lane, int tick, int score) {
        List<Change<Integer>> scores = lane.scores;
        if (!scores.isEmpty() && scores.get(scores.size() - 1).value() == score) {
            return;
        } else if (scores.size() > 1 && tick - scores.get(scores.size() - 2).tick() < lane.resolution) {
            scores.remove(scores.size() - 1);
        } else if (scores.size() == MOST_SCORES) {
            lane.resolution = 4 * (tick - scores.get(0).tick()) / MOST_SCORES;
            for (int i = scores.size() - 1; i > 0; i -= 2) {
                scores.remove(i);
            }
        }
        scores.add(new Change<>(tick, score));
    }

    private static List<?> toJson(List<? extends Change<?>> changes) {
        return changes.stream()
                .map(change -> List.of(change.tick(), change.value()))
                .toList();
    }
}
