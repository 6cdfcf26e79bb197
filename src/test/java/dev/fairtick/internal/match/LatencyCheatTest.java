package dev.fairtick.internal.match;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.support.Allocation;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A modified client with a round trip of 20 ms, against an honest one with 60. */
class LatencyCheatTest {
    private static final int CAP_MS = 150;

    private final Rig rig = new Rig(
            Bounds.DEFAULTS,
            Duel.rules()
                    .tick(Duration.ofMillis(30))
                    .equalize(Duration.ofMillis(CAP_MS))
                    .build());
    private final TreeMap<Long, List<Runnable>> dueAtMs = new TreeMap<>();
    private long nowMs;

    /** What a client does with a ping, given the count of messages that it then had. */
    private interface Conduct {
        void onPing(FakeLink link, long ping, long received);
    }

    /** Returns by how much the cheat's input is quicker than the other's. */
    private long advantageMs(Conduct cheat) {
        List<FakeLink> links = LongStream.of(1, 2)
                .mapToObj(user -> rig.join(
                        rig.ticket("m", user).roster(1, 2).build(),
                        new ResumeRequest(user, 0, 0, false, false, 0, null)))
                .toList();
        List<Conduct> conducts = List.of(cheat, (link, ping, received) -> say(link, 60, received, ping));
        for (; nowMs < 10_000; nowMs++) {
            rig.pass(1);
            dueAtMs.getOrDefault(nowMs, List.of()).forEach(Runnable::run);
            for (int seat = 0; seat < links.size(); seat++) {
                FakeLink link = links.get(seat);
                for (KeepAlive message : link.all(KeepAlive.class)) {
                    if (message.ping() != 0) {
                        conducts.get(seat).onPing(link, message.ping(), link.session.sent());
                    }
                }
                link.inFlight.clear();
            }
        }
        long cheatsNs = 20 * Rig.MS + rig.matches.player("m", 1).inputDelayNs();
        return Math.round((60 * Rig.MS + rig.matches.player("m", 2).inputDelayNs() - cheatsNs) / 1e6);
    }

    private void say(FakeLink link, long afterMs, long received, long pong) {
        dueAtMs.computeIfAbsent(nowMs + afterMs, at -> new ArrayList<>())
                .add(() -> link.say(Messages.keepAlive(received, 0, pong), rig.nowNs));
    }

    @Test
    void honestyGainsNothing() {
        assertThat(advantageMs((link, ping, received) -> say(link, 20, received, ping)))
                .isZero();
    }

    @Test
    void latePongsAloneGainNoMoreThanJitter() {
        assertThat(advantageMs((link, ping, received) -> {
                    say(link, 20, received, 0);
                    say(link, 120, received, ping);
                }))
                .isBetween(14L, 16L);
    }

    @ParameterizedTest
    @CsvSource({"100, 100", "1000, 190"})
    void beingLateWithEverythingGainsTheLatenessUpToABound(int lateMs, long gainMs) {
        assertThat(advantageMs((link, ping, received) -> say(link, 20 + lateMs, received, ping)))
                .isEqualTo(gainMs);
    }

    @Test
    void neverAnsweringCosts() {
        assertThat(advantageMs((link, ping, received) -> say(link, 20, received, 0)))
                .isEqualTo(-20);
    }

    @Test
    void guessingTheNextPingOrClaimingMessagesEarlyCosts() {
        assertThat(advantageMs((link, ping, received) -> {
                    say(link, 20, received + 1, ping);
                    say(link, 91, received + 3, ping + 1);
                }))
                .isNegative();
    }

    @Test
    void equalisingAllocatesNothing() {
        advantageMs((link, ping, received) -> say(link, 20, received, ping));
        List<PlayerSession> sessions = LongStream.of(1, 2)
                .mapToObj(user -> rig.matches.player("m", user).session)
                .toList();
        LongStream.of(1, 2).forEach(user -> rig.join("m", user).discarding = true);
        byte[] input = Messages.add(0).sizedByteArray();

        assertThat(Allocation.of(() -> {
                    sessions.get(0).receive(input, 0, input.length, rig.nowNs);
                    sessions.get(1).receive(input, 0, input.length, rig.nowNs);
                    rig.pass(1);
                }))
                // A tick comes with every tenth run at most.
                .isLessThanOrEqualTo(2 * Allocation.ofInputs(input) + Allocation.ofFinishedMessages() / 5);
    }
}
