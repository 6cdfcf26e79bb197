package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import java.util.Arrays;

/**
 * How much each player may have forwarded. A message can be padded to any size, so without this a player could flood an
 * opponent's slow link until the opponent is dropped and blamed. It counts in ticks, so it replays.
 *
 * <p>What a handler has taken is always forwarded, or a player could hide a move. So the budget can be overdrawn, and
 * it is the next input that is refused.
 */
final class PassthroughBudget {
    private static final int BURST_SECONDS = 4;
    /** About what framing and TLS add. */
    private static final int OVERHEAD_BYTES = 32;

    private final MatchPort match;
    /** In thousandths of a byte, so that a tick of any length earns a whole number. */
    private final long[] credit;

    private final int[] creditedAtTick;
    private final long burst;

    PassthroughBudget(MatchPort match) {
        this.match = match;
        Settings settings = match.settings;
        burst = 1_000
                * Math.max(
                        (long) BURST_SECONDS * settings.get(Setting.PASSTHROUGH_BYTES_PER_SECOND),
                        settings.get(Setting.MAX_MESSAGE_BYTES) + OVERHEAD_BYTES);
        credit = new long[settings.mostSeats(match.seats.size())];
        Arrays.fill(credit, burst);
        creditedAtTick = new int[credit.length];
    }

    /** Whether the budget covers this much now. */
    boolean covers(int seat, int bytes) {
        long elapsedMs = Math.min(Integer.MAX_VALUE, millisAt(match.tick) - millisAt(creditedAtTick[seat]));
        creditedAtTick[seat] = match.tick;
        credit[seat] =
                Math.min(burst, credit[seat] + elapsedMs * match.settings.get(Setting.PASSTHROUGH_BYTES_PER_SECOND));
        return costOf(bytes) <= credit[seat];
    }

    /** Returns false only under lenient rules, which dropped what the budget did not cover. */
    boolean spend(int seat, int bytes) {
        boolean spends = covers(seat, bytes) || !match.settings.isLenient();
        credit[seat] -= spends ? costOf(bytes) : 0;
        return spends;
    }

    void reset(int seat) {
        credit[seat] = burst;
    }

    private static long costOf(int bytes) {
        return 1_000L * (bytes + OVERHEAD_BYTES);
    }

    private long millisAt(int tick) {
        return tick * match.settings.tickNs() / 1_000_000;
    }

    void transfer(StateTransfer state) {
        state.passAll(credit);
        state.passAll(creditedAtTick);
    }
}
