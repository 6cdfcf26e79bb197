package dev.fairtick.internal.match;

import dev.fairtick.auth.Ticket;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.control.Reply;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.RecordingFile;
import dev.fairtick.internal.login.Admission;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.roster.ServerTrouble;
import dev.fairtick.internal.server.Engine;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.tick.MatchEnvironment;
import dev.fairtick.internal.util.Bounds;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** A registry with a stepped clock and a host that takes notes. */
final class Rig implements MatchEnvironment, Journals {
    static final long MS = 1_000_000;

    final Stats stats = new Stats();
    final ServerTrouble trouble = new ServerTrouble();
    final List<String> warnings = new ArrayList<>();
    final List<MatchResult> results = new ArrayList<>();
    final List<Reply> questions = new ArrayList<>();
    final List<Throwable> faults = new ArrayList<>();
    final MatchRegistry matches;
    final Admission admission;
    /** Near the wrap-around, which nanoTime is allowed to be. */
    final long originNs = Long.MAX_VALUE - 1_500 * MS;

    long nowNs = originNs;
    long logins;
    int undelivered;
    /** Null where matches are not recorded. */
    RecordingFile.Sink recording;

    boolean expectsFaults;

    private final Random seeds;

    Rig(Bounds bounds, GameType<?>... types) {
        this(0, bounds, List.of(types).stream().map(Rules::of).toList());
    }

    Rig(long seed, Bounds bounds, List<Rules> types) {
        seeds = new Random(seed);
        Engine engine = Engine.of(types, this, this, bounds, stats, trouble, nowNs);
        matches = engine.matches();
        admission = engine.admission();
    }

    Ticket.Builder ticket(String matchId, long userId) {
        return Ticket.builder(matchId, userId).issuedAt(Instant.ofEpochMilli(epochMillis()));
    }

    FakeLink join(String matchId, long userId) {
        return join(ticket(matchId, userId).roster(1, 2).build(), ResumeRequest.NONE);
    }

    FakeLink join(Ticket ticket, ResumeRequest hello) {
        FakeLink link = new FakeLink(++logins);
        admission.join(link, ticket, hello, nowNs);
        return link;
    }

    /** Lets time pass, running each deadline punctually. */
    void pass(long millis) {
        long endNs = nowNs + millis * MS;
        while (matches.untilNextDue(nowNs) <= endNs - nowNs) {
            nowNs += Math.max(0, matches.untilNextDue(nowNs));
            runDue();
        }
        nowNs = endNs;
        matches.expire(nowNs);
    }

    void runDue() {
        for (Match match = matches.nextDue(nowNs); match != null; match = matches.nextDue(nowNs)) {
            match.run(nowNs);
        }
    }

    @Override
    public byte[] newSeed() {
        byte[] seed = new byte[32];
        seeds.nextBytes(seed);
        return seed;
    }

    @Override
    public long epochMillis() {
        return 1_000_000 + (nowNs - originNs) / MS;
    }

    @Override
    public void noteFault(String matchId, Throwable fault) {
        if (!expectsFaults) {
            throw new AssertionError(fault);
        }
        faults.add(fault);
    }

    @Override
    public JournalWriter open(String matchId) {
        return recording == null
                ? JournalWriter.discarding()
                : new JournalWriter(new RecordingFile(setup -> recording), 0, 0);
    }

    @Override
    public void ended(Ending ending, boolean mayBeResumed) {
        results.add(ending.result());
    }

    @Override
    public int undeliveredResults() {
        return undelivered;
    }

    @Override
    public void ask(String matchId, String questionId, String question, Reply reply) {
        questions.add(reply);
    }

    @Override
    public void warn(String matchId, String text) {
        warnings.add(text);
    }
}
