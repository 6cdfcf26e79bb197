package dev.fairtick.internal.match;

import dev.fairtick.internal.journal.RecordingWriter;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;

/** Takes down a match's ticks as they run. No call blocks or throws. */
interface TickLog {
    default void beginTick() {}

    void event(Event event, int seat, byte[] data, int from, int length);

    void endTick(RunningMatch match, int tick, int checksum);

    void end(MatchSetup setup, Result result);

    /** Straight into a recording. */
    static TickLog of(RecordingWriter recording) {
        return new TickLog() {
            @Override
            public void event(Event event, int seat, byte[] data, int from, int length) {
                recording.event(event, seat, data, from, length);
            }

            @Override
            public void endTick(RunningMatch match, int tick, int checksum) {
                recording.endTick(tick, checksum);
            }

            @Override
            public void end(MatchSetup setup, Result result) {
                recording.end(result);
            }
        };
    }
}
