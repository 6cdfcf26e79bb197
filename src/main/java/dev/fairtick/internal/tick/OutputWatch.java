package dev.fairtick.internal.tick;

import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.wire.Bytes;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Follows what a game writes beside what its players send. When the output outgrows a link, it can tell whose input has made
 * it so, since a loser would like the match void. In doubt it names nobody.
 */
final class OutputWatch {
    /** A message of a few numbers is no larger. */
    private static final int PLAIN_BYTES = 64;

    private static final int MOST_OVERFULL_TICKS = 10;

    /** Growth follows a player's input if it is so many times less without. */
    private static final int CONTRAST = 8;

    /** A player floods a tick with more than so many times the others' inputs. */
    private static final int FLOOD = 2;

    private final List<Member> players;
    private final int queueBytes;
    private final Trace[] bySeat;

    private int inputsInTick;

    private long writtenBytes;
    /** Few matches ever write enough in a tick for it to matter who gets it. */
    private boolean isHeavy;

    private int ticks;
    private int largest;
    private int largestBefore;
    private int grownBytes;

    private static final class Trace {
        /** Text, lists and the like, which a game may keep and send on. */
        long bulkBytes;
        /** Eight bytes from the middle of the latest. */
        long bulkSample;

        int inputsInTick;

        /**
         * By how much the largest message grew in the ticks that had input of theirs, had no other, or that they
         * flooded.
         */
        int bytesWith;

        int bytesAlone;
        int bytesFlooded;
        int ticksWith;
        int ticksFlooded;
        long writtenBytes;
        int overfullTicks;
    }

    OutputWatch(List<Member> players, int mostSeats, int queueBytes) {
        this.players = players;
        this.queueBytes = queueBytes;
        bySeat = IntStream.range(0, mostSeats).mapToObj(seat -> new Trace()).toArray(Trace[]::new);
    }

    void onSeated(int seat) {
        bySeat[seat] = new Trace();
    }

    void onInput(int seat, byte[] data, int from, int length) {
        bySeat[seat].inputsInTick++;
        inputsInTick++;
        if (length > PLAIN_BYTES) {
            bySeat[seat].bulkBytes += length - PLAIN_BYTES;
            bySeat[seat].bulkSample = Bytes.getLong(data, from + length / 2);
        }
    }

    /** Returns whether ticks keep writing the player more than a link could take, and not in answer to their own input. */
    boolean onWritten(int seat, int length) {
        largest = Math.max(largest, length);
        writtenBytes += length;
        if (!isHeavy) {
            return false;
        }
        Trace trace = bySeat[seat];
        trace.writtenBytes += length;
        return trace.writtenBytes > queueBytes
                && trace.writtenBytes - length <= queueBytes
                && trace.inputsInTick == 0
                && ++trace.overfullTicks >= MOST_OVERFULL_TICKS;
    }

    void endTick() {
        int growth = ticks++ == 0 ? 0 : largest - largestBefore;
        isHeavy |= writtenBytes > queueBytes;
        for (int seat = 0; (inputsInTick > 0 || isHeavy) && seat < players.size(); seat++) {
            Trace trace = bySeat[seat];
            int others = inputsInTick - trace.inputsInTick;
            if (trace.inputsInTick > 0) {
                trace.ticksWith++;
                trace.bytesWith += growth;
                trace.bytesAlone += others == 0 ? growth : 0;
            }
            if (trace.inputsInTick > FLOOD * Math.max(1, others)) {
                trace.ticksFlooded++;
                trace.bytesFlooded += growth;
            }
            trace.inputsInTick = 0;
            trace.writtenBytes = 0;
        }
        grownBytes += growth;
        largestBefore = largest;
        writtenBytes = 0;
        inputsInTick = 0;
    }

    /** The player whose input has made a quarter of this message at least. */
    @Nullable
    Member causeOf(byte[] message, int from, int length) {
        List<Member> heaviestFirst = players.stream()
                .filter(player -> !player.session.isOver())
                .sorted(Comparator.comparingLong(player -> -bySeat[player.seat()].bulkBytes))
                .toList();
        long usualBytes = heaviestFirst.size() > 1 ? bySeat[heaviestFirst.get(1).seat()].bulkBytes : 0;
        for (Member player : heaviestFirst) {
            Trace trace = bySeat[player.seat()];
            if ((trace.bulkBytes - usualBytes >= length / 4 && holds(message, from, length, trace.bulkSample))
                    || (trace.bytesAlone >= length / 4 && growsOnlyIn(trace.ticksWith, trace.bytesWith))
                    || (trace.bytesFlooded >= length / 4 && growsOnlyIn(trace.ticksFlooded, trace.bytesFlooded))) {
                return player;
            }
        }
        return null;
    }

    /** In all, and for each tick. */
    private boolean growsOnlyIn(int someTicks, int someBytes) {
        long without = (long) CONTRAST * (grownBytes - someBytes);
        return without <= someBytes && without * someTicks < (long) someBytes * (ticks - 1 - someTicks);
    }

    private static boolean holds(byte[] message, int from, int length, long sample) {
        return IntStream.rangeClosed(from, from + length - Long.BYTES)
                .anyMatch(at -> Bytes.getLong(message, at) == sample);
    }
}
