package dev.fairtick.internal.viewing;

import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Cursor;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a replay says of itself. The reader throws {@link IllegalArgumentException} for nonsense.
 *
 * @param blockTicks the tick with which each block begins
 * @param firstTicks the first of each user who has played
 */
record ReplayIndex(
        long endedAtMillis,
        int lastTick,
        Settings settings,
        List<Integer> replaceableOpcodes,
        List<Integer> blockTicks,
        Map<Long, Integer> firstTicks) {
    /** The side that is no user's. */
    static final long SPECTATORS = 0;

    private static final int VERSION = 1;

    static ReplayIndex decode(byte[] bytes) {
        Cursor in = new Cursor().over(bytes, 0, bytes.length);
        Check.range("a replay's version", in.getInt(), VERSION, VERSION);
        long endedAtMillis = in.getLong();
        int lastTick = in.getInt();
        Settings settings = new Settings(
                Settings.REVISION, Map.of(Setting.TICK_NS, in.getInt(), Setting.OLDEST_CLIENT, in.getInt()));
        List<Integer> opcodes = Stream.generate(in::getInt).limit(in.getInt()).toList();
        List<Integer> blockTicks =
                Stream.generate(in::getInt).limit(in.getInt()).toList();
        Check.range("a replay's count of blocks", blockTicks.size(), 1, Integer.MAX_VALUE);
        Map<Long, Integer> firstTicks = new LinkedHashMap<>();
        while (in.remaining() > 0) {
            firstTicks.put(in.getLong(), in.getInt());
        }
        return new ReplayIndex(endedAtMillis, lastTick, settings, opcodes, blockTicks, firstTicks);
    }

    byte[] encode() {
        ByteQueue out = new ByteQueue();
        out.putInt(VERSION);
        out.putLong(endedAtMillis);
        out.putInt(lastTick);
        out.putInt(settings.get(Setting.TICK_NS));
        out.putInt(settings.get(Setting.OLDEST_CLIENT));
        for (List<Integer> numbers : List.of(replaceableOpcodes, blockTicks)) {
            out.putInt(numbers.size());
            numbers.forEach(out::putInt);
        }
        firstTicks.forEach((userId, tick) -> {
            out.putLong(userId);
            out.putInt(tick);
        });
        return out.toArray();
    }

    int blockAt(int tick) {
        int found = Collections.binarySearch(blockTicks, tick);
        return found >= 0 ? found : Math.max(0, -found - 2);
    }

    int firstTickOf(long side) {
        return firstTicks.getOrDefault(side, 0);
    }

    /** For a session. */
    Rules rules() {
        return Rules.withoutGame("replay", settings, replaceableOpcodes);
    }
}
