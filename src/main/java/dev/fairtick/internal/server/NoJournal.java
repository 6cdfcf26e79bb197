package dev.fairtick.internal.server;

import dev.fairtick.internal.delivery.ResultDelivery;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.journal.RecordingFile;
import dev.fairtick.internal.match.Journals;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What a server with no journal keeps of a match: a recording at most. Its result goes straight to the host. */
record NoJournal(ResultDelivery results, @Nullable Recorder recorder) implements Journals {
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
    public void ended(Ending ending, boolean mayBeResumed) {
        CompletableFuture<Boolean> isWhole = recorder == null
                ? CompletableFuture.completedFuture(false)
                : recorder.whenClosed(recorder.fileOf(ending.setup()));
        results.deliver(ending.result(), isWhole, () -> true, () -> {});
    }
}
