package dev.fairtick.internal.lobby;

import dev.fairtick.internal.creation.MatchCreator;
import dev.fairtick.internal.creation.Seal;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.roster.Members;
import dev.fairtick.internal.roster.ReadTimes;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;

/** What the lobby takes from its server. */
public record LobbyServices(
        MatchCreator creator,
        Members sessions,
        ReadTimes reads,
        Seal stamps,
        RandomGenerator random,
        Executor pairingThreads,
        Executor loop,
        BooleanSupplier isDraining,
        int mostPlayers,
        LoopClock clock,
        Stats stats,
        LoopLog log) {}
