package dev.fairtick.internal.recovery;

import dev.fairtick.internal.delivery.ResultDelivery;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.registry.FinishedMatches;
import dev.fairtick.internal.registry.GameTypes;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.roster.ServerTrouble;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What each lease takes from its server. None of it is recovery's own. */
public record RecoveryServices(
        Terms terms,
        MatchRegistry matches,
        FinishedMatches finished,
        GameTypes gameTypes,
        ResultDelivery results,
        @Nullable Recorder recorder,
        ServerTrouble trouble,
        Threads threads,
        LongSupplier keys,
        LoopClock clock,
        Stats stats,
        LoopLog log) {
    /** Those on which a journal's work runs. */
    public record Threads(Executor loop, Executor commits, Executor store, Executor exports) {}
}
