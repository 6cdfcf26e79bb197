package dev.fairtick.internal.server;

import dev.fairtick.internal.login.Admission;
import dev.fairtick.internal.match.Journals;
import dev.fairtick.internal.match.MatchServices;
import dev.fairtick.internal.match.Probation;
import dev.fairtick.internal.match.Restart;
import dev.fairtick.internal.match.Schedule;
import dev.fairtick.internal.match.TickSlots;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.registry.FinishedMatches;
import dev.fairtick.internal.registry.GameTypes;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.roster.Members;
import dev.fairtick.internal.roster.ReadTimes;
import dev.fairtick.internal.roster.ServerTrouble;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.tick.MatchEnvironment;
import dev.fairtick.internal.tick.TickRunner;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.wire.States;
import java.util.List;

/** The parts that run matches, put together: all of a server but its sockets, threads and storage. */
public record Engine(
        MatchRegistry matches,
        Admission admission,
        FinishedMatches finished,
        GameTypes gameTypes,
        Members members,
        ReadTimes reads,
        States states) {
    public static Engine of(
            List<Rules> rules,
            MatchEnvironment environment,
            Journals journals,
            Bounds bounds,
            Stats stats,
            ServerTrouble trouble,
            long nowNs) {
        GameTypes gameTypes = new GameTypes(rules);
        ReadTimes reads = new ReadTimes();
        States states = new States();
        Members members = new Members(bounds, stats, trouble, reads, states, environment::newSeed);
        Restart restart = new Restart(journals, environment::epochMillis);
        FinishedMatches finished = new FinishedMatches(members, bounds, stats, environment::epochMillis);
        MatchServices services = new MatchServices(
                environment,
                stats,
                members,
                new TickRunner.Shared(environment, stats, bounds, journals.build()),
                trouble,
                reads,
                restart,
                new Schedule(),
                new TickSlots(nowNs, journals.isShared()),
                new Probation.Line(),
                bounds.nanos(Limit.HOST_ANSWER_MS));
        MatchRegistry matches = new MatchRegistry(services, gameTypes, finished, journals, bounds);
        Admission admission = new Admission(
                matches, finished, gameTypes, members, restart, environment, stats, bounds.get(Limit.SPECTATORS));
        return new Engine(matches, admission, finished, gameTypes, members, reads, states);
    }
}
