package dev.fairtick.internal.match;

import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MatchInfo;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.spi.Rules;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One match from its first player to its result: waiting, then running on a fixed grid of deadlines, then over. */
public final class Match {
    private static final int LAST_TICK = Integer.MAX_VALUE - 1;

    final Rules rules;
    final Roster roster;
    /** The next tick, or the end of the wait for players. */
    long dueNs;
    /** Its place in the {@link Schedule}. */
    int scheduleIndex = -1;

    private final Engine engine;
    private final Context context;
    private final String id;
    private final HostInbox hostInbox;
    private final CompletableFuture<MatchResult> result = new CompletableFuture<>();
    private final long fillDeadlineNs;
    private Phases.@Nullable Phase phase;
    private @Nullable Play play;
    private boolean running;
    private long startNs;
    private int nextTick;

    Match(Engine engine, Context context, Rules rules, Ticket first, long nowNs) {
        this.engine = engine;
        this.context = context;
        this.rules = rules;
        id = first.getMatchId();
        roster = new Roster(context, rules, this, first);
        hostInbox = new HostInbox(context);
        fillDeadlineNs = nowNs + rules.fillTimeoutMs() * 1_000_000L;
        dueNs = fillDeadlineNs;
    }

    public String id() {
        return id;
    }

    public String gameType() {
        return rules.name();
    }

    public long dueNs() {
        return dueNs;
    }

    public boolean isRunning() {
        return running;
    }

    /** The studio's Game, once the match has started. */
    public @Nullable Object game() {
        return play == null ? null : play.referee.game();
    }

    /** The reply is completed on the engine's thread. A match that has not started takes the message in tick 0. */
    public void message(String text, CompletableFuture<String> reply) {
        hostInbox.addMessage(text, reply);
    }

    /** Ends a running match with its next tick, and a waiting one now. The result comes on the engine's thread. */
    public CompletableFuture<MatchResult> abort(String reason, long nowNs) {
        if (running) {
            hostInbox.addOnce(Event.HOST_ABORT, reason);
        } else {
            endWithoutGame(Outcome.HOST_ABORTED, reason, nowNs);
        }
        return result;
    }

    /** Does what is due. Call it only on the match that {@link Engine#nextDue} returned. */
    public void run(long nowNs) {
        if (play != null) {
            tick(play, nowNs);
        } else if (roster.isFull()) {
            start(nowNs);
        } else if (nowNs - fillDeadlineNs >= 0) {
            Play unplayed = play();
            roster.players.stream()
                    .filter(player -> !player.isConnected())
                    .forEach(player ->
                            unplayed.referee.stage.seats.get(player.seat).quit(QuitReason.NO_SHOW));
            endWithoutGame(Outcome.NEVER_STARTED, "", nowNs);
        } else {
            // Someone dropped between the last join and tick 0.
            releasePhase();
            engine.schedule.move(this, fillDeadlineNs);
        }
    }

    void seat(Endpoint endpoint, Link link, Hello hello, long nowNs) {
        boolean resumed = endpoint.connect(link, hello);
        if (endpoint.isOut()) {
            return;
        }
        if (play == null) {
            if (phase == null && roster.isFull()) {
                phase = engine.phases.take(rules.settings().tickNs(), roster.players.size());
                engine.schedule.move(this, phase.firstAtOrAfter(nowNs));
            }
        } else {
            comeBack(play, endpoint, resumed);
        }
        if (play == null || hello.session() != 0) {
            endpoint.flush(nowNs);
        }
    }

    int nextTick() {
        return nextTick;
    }

    void forfeitBeforeStart(int seat, long nowNs) {
        play().referee.stage.seats.get(seat).forfeit();
        endWithoutGame(Outcome.NEVER_STARTED, "", nowNs);
    }

    /** Ends the match now. A running one gets a last tick, so input that has arrived still counts. */
    void shutDown(long nowNs) {
        if (play == null) {
            endWithoutGame(Outcome.SERVER_SHUTDOWN, "", nowNs);
        } else {
            hostInbox.addOnce(Event.SHUTDOWN, "");
            tick(play, nowNs);
        }
    }

    void endWithoutGame(Outcome outcome, String detail, long nowNs) {
        play().referee.endWithoutGame(outcome, detail);
        end(play(), nowNs);
    }

    MatchInfo snapshot() {
        return new MatchSnapshot(
                id,
                rules.name(),
                running,
                play != null && play.referee.stage.paused,
                Math.max(0, nextTick - 1),
                roster.players.stream().map(player -> player.userId).toList());
    }

    private void comeBack(Play current, Endpoint endpoint, boolean resumed) {
        boolean spectator = endpoint.seat == Endpoint.SPECTATOR;
        // A classic player gets no second MatchSuccess. A client that asks for resume may be a reloaded page.
        if (!resumed && (spectator || endpoint.canResume())) {
            current.introduce(endpoint);
        }
        if (!spectator) {
            endpoint.report(resumed ? Event.RESUMED : Event.RECONNECTED);
            context.stats.count(Count.RECONNECTS);
            context.stats.add(Count.RESUMES, resumed ? 1 : 0);
        } else if (!resumed) {
            hostInbox.addOnce(Event.SPECTATOR_JOINED, "");
        }
    }

    private void start(long nowNs) {
        long tickNs = rules.settings().tickNs();
        // The first tick is number 0 even after a stall.
        startNs = dueNs + (nowNs - dueNs) / tickNs * tickNs;
        running = true;
        engine.started(this);
        Play started = play();
        for (Endpoint endpoint : roster.everyone()) {
            started.introduce(endpoint);
            if (endpoint.pausedWhileWaiting) {
                endpoint.report(Event.APP_PAUSED);
            }
        }
        if (!roster.spectators.isEmpty()) {
            hostInbox.addOnce(Event.SPECTATOR_JOINED, "");
        }
        tick(started, nowNs);
    }

    private void tick(Play current, long nowNs) {
        long tickNs = rules.settings().tickNs();
        int tick = (int) Math.min(LAST_TICK, Math.max(nextTick, (nowNs - startNs) / tickNs));
        if (tick == LAST_TICK) {
            hostInbox.addOnce(Event.HOST_ABORT, "The tick counter has run out");
        }
        if (tick > nextTick) {
            context.stats.add(Count.TICKS_SKIPPED, tick - nextTick);
        }
        context.stats.count(Count.TICKS);
        nextTick = tick + 1;
        current.tick(tick, nowNs);
        if (current.referee.isOver()) {
            end(current, nowNs);
        } else {
            engine.schedule.move(this, startNs + nextTick * tickNs);
            roster.flush(nowNs);
        }
    }

    private void end(Play ended, long nowNs) {
        Result outcome = ended.end();
        releasePhase();
        engine.ended(this, outcome, nowNs);
        running = false;
        hostInbox.close();
        result.complete(outcome);
    }

    private Play play() {
        if (play == null) {
            MatchSetup setup = new MatchSetup(
                    id,
                    rules.name(),
                    rules.version(),
                    rules.versionNumber(),
                    context.host.epochMillis(),
                    context.host.newSeed(),
                    rules.settings(),
                    List.copyOf(roster.entrants));
            play = new Play(context, rules, setup, roster, hostInbox, engine::world);
        }
        return play;
    }

    private void releasePhase() {
        if (phase != null) {
            phase.release();
            phase = null;
        }
    }
}
