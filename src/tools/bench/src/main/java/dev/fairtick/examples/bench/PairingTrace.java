package dev.fairtick.examples.bench;

import dev.fairtick.examples.scorerace.ScoreRace;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.testing.TestQueue;
import java.io.BufferedReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Puts a trace of arrivals through a queue with default settings. A player gives up after a minute. */
final class PairingTrace {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final TestQueue queue =
            TestQueue.of(MatchQueue.named("duel"), ScoreRace.rules().build());
    private final List<Duration> arrivals = new ArrayList<>();
    private final Consumer<String> out;
    private Duration now = Duration.ZERO;
    private int nextToGiveUp;

    private PairingTrace(Consumer<String> out) {
        this.out = out;
    }

    /** The pairs count the tickets from 0. */
    static void run(BufferedReader in, Consumer<String> out) {
        PairingTrace trace = new PairingTrace(out);
        in.lines().filter(line -> !line.isBlank()).forEach(trace::add);
        trace.passUntil(trace.now.plus(PATIENCE));
    }

    private void add(String line) {
        String[] words = line.strip().split("\\s+", -1);
        Duration at = Duration.ofNanos(Math.round(Double.parseDouble(words[0]) * 1e9));
        if (words.length != 2 || at.compareTo(now) < 0) {
            throw new IllegalArgumentException("Each line is SECONDS RATING, in order of arrival, and not: " + line);
        }
        passUntil(at);
        arrivals.add(at);
        queue.add(LobbyPlayer.of(arrivals.size(), "").rating(Double.parseDouble(words[1])));
    }

    private void passUntil(Duration time) {
        while (nextToGiveUp < arrivals.size()
                && arrivals.get(nextToGiveUp).plus(PATIENCE).compareTo(time) <= 0) {
            pair(arrivals.get(nextToGiveUp).plus(PATIENCE));
            queue.cancel(++nextToGiveUp);
        }
        pair(time);
    }

    private void pair(Duration until) {
        for (TestQueue.Paired match : queue.step(until.minus(now))) {
            List<LobbyPlayer> two = match.teams().get(0);
            out.accept(match.time().toNanos() / 1e9 + " " + (two.get(0).getUserId() - 1) + " "
                    + (two.get(1).getUserId() - 1));
        }
        now = until;
    }
}
