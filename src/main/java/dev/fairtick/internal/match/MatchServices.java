package dev.fairtick.internal.match;

import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.roster.Members;
import dev.fairtick.internal.roster.ReadTimes;
import dev.fairtick.internal.roster.ServerTrouble;
import dev.fairtick.internal.tick.MatchEnvironment;
import dev.fairtick.internal.tick.TickRunner;

/** What the matches of one server share. */
public record MatchServices(
        MatchEnvironment environment,
        Stats stats,
        Members members,
        TickRunner.Shared ticks,
        ServerTrouble trouble,
        ReadTimes reads,
        Restart restart,
        Schedule schedule,
        TickSlots slots,
        Probation.Line probations,
        long hostAnswerNs) {}
