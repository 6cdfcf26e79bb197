package dev.fairtick.internal.server;

import dev.fairtick.internal.delivery.ResultDelivery;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.journal.RecordingFile;
import dev.fairtick.internal.match.Journals;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.recovery.Departures;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What a server with no journal keeps of a match: a recording at most. Its result goes straight to the host. */
record NoJournal(
        ResultDelivery results, @Nullable Recorder recorder, Departures departures, Executor loop, LoopClock clock)
        implements Journals {
    @Override
    public int undeliveredResults() {
        return results.undelivered();
    }

    @Override
    public JournalWriter open(String matchId) {
        return recorder == null
                ? JournalWriter.discarding()
                : new JournalWriter(new RecordingFile(recorder::open), 0, 0);
    }

    @Override
    public void onRoster(String matchId, List<Long> userIds) {
        departures.onRoster(matchId, userIds);
    }

    @Override
    public void ended(Ending ending, boolean mayBeResumed) {
        CompletableFuture<Boolean> isWhole = recorder == null
                ? CompletableFuture.completedFuture(false)
                : recorder.whenClosed(recorder.fileOf(ending.setup()));
        Runnable freePlayers = departures.onEnded(ending, clock.nowNs());
        results.deliver(ending.result(), isWhole, () -> true, () -> loop.execute(freePlayers));
    }
}
