package dev.fairtick.internal.match;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.internal.journal.RecordingWriter;
import dev.fairtick.internal.journal.TickRecord;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchBuffers;
import dev.fairtick.internal.referee.MatchOutput;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Referee;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Seat;
import dev.fairtick.internal.referee.Standing;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.session.InputCount;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.SnapshotGap;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.util.Check;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A live match's ticks: it orders what has arrived, takes it down, and connects the referee to the clients. */
final class RunningMatch implements MatchOutput, EventSink {
    /** A message past its game's limit still goes out up to this size, which leaves room in a client's queue. */
    private static final int LARGEST_OVERSIZED = 256 << 10;

    /** A snapshot of another layout is passed over, at no cost but time. */
    private static final int SNAPSHOT_LAYOUT = 4;

    /** The game's 1 MiB, and as much again for all who have played in an open match. */
    private static final int LARGEST_SNAPSHOT = (2 << 20) + (512 << 10);

    final Referee referee;
    final MatchSetup setup;

    private final Host host;
    private final Stats stats;
    private final MessageBuilder out;
    private final Supplier<WorldState> worldNow;
    private final Rules rules;
    private final Roster roster;
    private final HostInbox hostInbox;
    private final @Nullable TickLog log;
    private final FairOrder fairOrder;
    private final EventRuling ruling;
    private final AbsenceNotices notices;
    private final @Nullable Equalizer equalizer;
    private final RecordingBudget budget;
    private final Arrivals arrivals;
    private final Blackout blackout;
    private @Nullable WorldState worldThisTick;
    private @Nullable TickRecord replaying;
    private int tick;

    /** Begins the matches of one server. */
    static final class Factory {
        private final MatchBuffers buffers = new MatchBuffers();
        private final MessageBuilder out = new MessageBuilder();
        private final Host host;
        private final Stats stats;
        private final Supplier<WorldState> world;
        private final int recordedBytesPerPlayer;

        Factory(Host host, Stats stats, Supplier<WorldState> world, int recordedBytesPerPlayer) {
            this.host = host;
            this.stats = stats;
            this.world = world;
            this.recordedBytesPerPlayer = recordedBytesPerPlayer;
        }

        MatchSetup newSetup(Match match, List<Participant> without) {
            List<Entrant> seated = match.roster.players.stream()
                    .filter(player -> !without.contains(player))
                    .map(player -> player.entrant)
                    .toList();
            // An open match lets them in later.
            List<Entrant> noShows = match.rules.settings().isOpen()
                    ? List.of()
                    : without.stream().map(player -> player.entrant).toList();
            return MatchSetup.of(match.id(), match.rules, host.epochMillis(), host.newSeed(), seated)
                    .with(seated, noShows);
        }

        RunningMatch create(Match match, MatchSetup setup, @Nullable OutputGate gate) {
            RecordingWriter recording = gate == null ? host.openRecording(setup) : null;
            return new RunningMatch(this, match, setup, recording != null ? TickLog.of(recording) : gate);
        }
    }

    private RunningMatch(Factory factory, Match match, MatchSetup setup, @Nullable TickLog log) {
        this.setup = setup;
        this.log = log;
        rules = match.rules;
        roster = match.roster;
        hostInbox = match.hostInbox;
        host = factory.host;
        stats = factory.stats;
        out = factory.out;
        worldNow = factory.world;
        referee = new Referee(setup, rules, this, factory.buffers, log != null);
        int mostSeats = setup.settings().mostSeats(setup.entrants().size());
        fairOrder = new FairOrder(referee.newStream(RandomStream.INPUT_ORDER), roster.players, mostSeats);
        ruling = new EventRuling(roster.players, referee, setup.settings().tickNs(), this);
        notices = new AbsenceNotices(roster, referee.seats(), setup.settings(), out);
        equalizer = setup.settings().tracksLatency()
                ? new Equalizer(roster.players, referee.seats(), setup.settings())
                : null;
        budget = new RecordingBudget(factory.recordedBytesPerPlayer, mostSeats);
        arrivals = new Arrivals(roster);
        blackout = new Blackout(roster.players, referee.seats(), setup.settings());
        hostInbox.nameQuestionsAfter(setup.seed());
    }

    /** All that comes before tick 0. */
    void introduceEveryone() {
        roster.audience().forEach(this::introduce);
    }

    void onJoined(Participant member, boolean resumed) {
        // A classic player gets no second MatchSuccess. A client that asks for resume may be a reloaded page.
        if (!resumed && (member.seat == Participant.SPECTATOR || member.session.canResume())) {
            introduce(member);
        }
        member.report(resumed ? Event.RESUMED : Event.RECONNECTED);
    }

    boolean isCrowded() {
        return budget.isSpent() || referee.isCrowded();
    }

    /** For someone who has been out for a while, and must not learn how the others have done since. */
    MessageBuilder dismissalOf(long userId) {
        Standing standing = referee.standingOf(userId);
        if (standing == null) {
            throw Refusals.turnedAway();
        }
        List<PlayerResult> seated = referee.standings().stream()
                .map(other -> other.getUserId() == userId
                        ? other
                        : new Standing(other.getUserId(), other.getTeam(), 0, other.getQuitReason()))
                .toList();
        return MatchMessages.dismissal(out, setup.settings(), seated, standing);
    }

    /** Everything of a tick but the socket writes. */
    void tick(int number, long nowNs) {
        List<Seat> seats = referee.seats();
        for (int seat = 0; seat < seats.size(); seat++) {
            roster.players.get(seat).watchForSilence(seats.get(seat).isPaused());
        }
        for (int member = 0; member < roster.size(); member++) {
            roster.member(member).closeInput(nowNs);
        }
        // Counted before any hook runs, so that no answer reaches the tick that asked for it.
        int waiting = hostInbox.waiting(nowNs);
        if (log != null) {
            log.beginTick();
        }
        begin(number);
        arrivals.present(this);
        hostInbox.drain(waiting, this, referee);
        if (equalizer != null) {
            equalizer.adjust(nowNs, this);
        }
        blackout.watch(nowNs, this);
        ruling.beginTick(nowNs);
        fairOrder.drain(tick, ruling);
        ruling.excuseAbsences();
        int checksum = finish();
        if (log != null) {
            log.endTick(this, tick, checksum);
        }
    }

    /** Plays a tick of the journal again, with all that it sent to the sessions. Returns whether it came out the same. */
    boolean replay(TickRecord record) {
        replaying = record;
        roster.players.forEach(player -> player.inbox.clear());
        // The counts come last in the record, but a client hears of them first.
        record.visit(new TickRecord.Visitor() {
            @Override
            public void onReceived(int member, long count) {
                InputCount inputs = roster.member(member).session.inputs();
                if (inputs != null) {
                    inputs.restore(count);
                }
            }
        });
        for (int member = 0; member < roster.size(); member++) {
            roster.member(member).session.announceApplied();
        }
        begin(record.number());
        record.visit(new TickRecord.Visitor() {
            @Override
            public void onEvent(Event event, int seat, byte[] data, int from, int length) {
                hostInbox.onReplayed(event, data, from);
                budget.charge(event, seat, length);
                apply(event, seat, data, from, length);
            }
        });
        int checksum = finish();
        roster.dismissTurnedAway();
        replaying = null;
        return checksum == record.checksum() && referee.isOver() == record.isLast();
    }

    /** For a tick before the snapshot from which the match is rebuilt. */
    void passOver(TickRecord record) {
        if (setup.settings().isOpen() || rules.greetsSpectators()) {
            arrivals.passOver(record);
        }
    }

    /** Null if the game's hook fails, which costs the match nothing but a quick rebuild. */
    byte @Nullable [] takeSnapshot() {
        try {
            StateTransfer state = StateTransfer.saving();
            transfer(state);
            byte[] snapshot = state.saved();
            if (snapshot.length <= LARGEST_SNAPSHOT) {
                return snapshot;
            }
            host.warn(setup.matchId(), "A game's snapshot is over 1 MiB, and is not kept");
        } catch (SnapshotGap gap) {
            host.warn(setup.matchId(), "A game's snapshot is not kept: " + gap.getMessage());
        } catch (Throwable thrown) {
            host.warn(setup.matchId(), "A game's hook for saving a snapshot threw");
        }
        return null;
    }

    /** The match must have replayed tick 0 and no other. It throws whatever the game's hook throws. */
    void restore(byte[] snapshot) {
        roster.players.forEach(player -> player.inbox.clear());
        hostInbox.clear("was rebuilt");
        transfer(StateTransfer.restoring(snapshot));
    }

    Result end() {
        Result result = referee.result(Instant.ofEpochMilli(host.epochMillis()), host.recordingFile(setup));
        if (log != null) {
            log.end(setup, result);
        }
        return result;
    }

    @Override
    public void take(Event event, int seat, byte[] data, int from, int length) {
        if (log == null) {
            apply(event, seat, data, from, length);
        } else if (event.isApplication()) {
            // With the decision, so that a journal tells who has which seat even where the game cannot be run.
            log.event(
                    apply(event, seat, data, from, length) ? Event.JOINED : Event.TURNED_AWAY,
                    seat,
                    data,
                    from,
                    length);
        } else if (!event.isFromSeat() || !referee.seats().get(seat).hasLeft()) {
            boolean fits = budget.charge(event, seat, length);
            log.event(fits ? event : Event.OVER_RECORDING_LIMIT, seat, data, from, fits ? length : 0);
            apply(fits ? event : Event.OVER_RECORDING_LIMIT, seat, data, from, fits ? length : 0);
        }
    }

    @Override
    public void deliver(int recipient, int opcode, byte[] message, int from, int length) {
        warnIfOversized(length);
        int kind = rules.replaceableKind(opcode);
        if (recipient != MatchPort.SPECTATORS) {
            Participant member =
                    recipient == MatchPort.NEW_SPECTATOR ? arrivals.greeted() : roster.players.get(recipient);
            send(member.session, kind, message, from, length);
            return;
        }
        for (int i = 0; i < roster.spectators.size(); i++) {
            send(roster.spectators.get(i).session, kind, message, from, length);
        }
    }

    @Override
    public void reply(int seat, long request, short refusal, String text, byte[] message, int from, int length) {
        warnIfOversized(length);
        MatchMessages.reply(out, request, refusal, text, message, from, length);
        send(
                roster.players.get(seat).session,
                Link.RELIABLE,
                out.dataBuffer().array(),
                out.dataBuffer().position(),
                out.offset());
    }

    @Override
    public void onSeated(int seat) {
        long newcomer = referee.seats().get(seat).userId();
        Participant leaver = seat < roster.players.size() ? roster.players.get(seat) : null;
        budget.onSeated(seat, leaver == null ? 0 : leaver.userId, newcomer);
        roster.decide(newcomer, true, seat);
        if (leaver != null) {
            roster.leavers.add(leaver, tick + setup.settings().ticksIn(Leavers.KEPT_MS));
        }
        if (equalizer != null) {
            equalizer.onSeated(seat);
        }
        notices.onSeated(seat, tick);
        introduce(roster.players.get(seat));
    }

    @Override
    public void ask(int question, int asker, String text) {
        hostInbox.ask(question, asker, text);
    }

    @Override
    public void noteMistake(String text) {
        if (replaying == null) {
            host.noteMistake(setup.matchId(), text);
        }
    }

    @Override
    public void noteThrow(String detail, Throwable thrown) {
        if (replaying == null) {
            host.noteThrow(setup.matchId(), detail, thrown);
        }
    }

    @Override
    public void onTurnBegun(int seat) {
        roster.players.get(seat).awareness.onTurnBegun();
    }

    @Override
    public void onTurnTimedOut(int seat) {
        roster.players.get(seat).awareness.onTurnTimedOut();
    }

    @Override
    public WorldState world() {
        if (worldThisTick == null && replaying != null) {
            worldThisTick = replaying.world();
        } else if (worldThisTick == null) {
            worldThisTick = worldNow.get();
            if (log != null) {
                byte[] data = worldThisTick.encode();
                log.event(Event.WORLD, 0, data, 0, data.length);
            }
        }
        return worldThisTick;
    }

    /** Sends MatchSuccess to someone who knows nothing of the match. */
    private void introduce(Participant member) {
        member.session.send(
                MatchMessages.matchSuccess(out, setup, rules.turnOpcodes(), referee.standings(), member.seat));
        notices.catchUp(member);
        if (member.pausedWhileWaiting) {
            member.report(Event.APP_PAUSED);
        } else if (member.seat == Participant.SPECTATOR) {
            hostInbox.addOnce(Event.SPECTATOR_JOINED, "");
            if (rules.greetsSpectators()) {
                arrivals.expect(member);
            }
        }
    }

    private void begin(int number) {
        tick = number;
        worldThisTick = null;
        referee.beginTick(tick);
    }

    /** Returns the tick's checksum. */
    private int finish() {
        referee.update();
        long toldAway = referee.isOver() ? 0 : notices.announce(tick);
        int checksum = referee.endTick();
        if (referee.isOver()) {
            return checksum;
        }
        notices.announceLeavers(tick);
        for (int seat = 0; seat < roster.players.size(); seat++) {
            Participant player = roster.players.get(seat);
            player.awareness.setToldOfPause(referee.isPaused() && (toldAway & ~(1L << seat)) != 0);
            player.awareness.endTick();
            if (isUntoldLeaver(player)) {
                List<PlayerResult> seated = referee.standings();
                player.session.finish(MatchMessages.dismissal(out, setup.settings(), seated, seated.get(seat)));
            }
        }
        roster.leavers.expire(tick);
        return checksum;
    }

    /** Returns false for an input or an applicant that the game has refused. */
    private boolean apply(Event event, int seat, byte[] data, int from, int length) {
        if (event == Event.INPUT_BEFORE_PAUSE || (event == Event.INPUT && !referee.isPaused())) {
            notices.onActed(seat, tick);
        } else if (event.isFromSeat()) {
            notices.onEvent(event, seat, tick);
        } else if (event == Event.SPECTATOR_GREETED) {
            arrivals.beginGreeting(data, from);
        }
        int applicants = roster.applicants.size();
        boolean taken = referee.apply(event, seat, data, from, length);
        if (event.isApplication() && roster.applicants.size() == applicants) {
            taken = false;
            roster.decide(Entrant.decode(data, from, length).userId(), false, seat);
        }
        if (replaying == null && (!taken || event.isApplication())) {
            stats.count(
                    !event.isApplication()
                            ? Count.REFUSED_INPUTS
                            : taken ? Count.LATE_JOINS : Count.LATE_JOINS_REFUSED);
        }
        return taken;
    }

    private void transfer(StateTransfer state) {
        Check.range("a snapshot's layout", state.pass(SNAPSHOT_LAYOUT), SNAPSHOT_LAYOUT, SNAPSHOT_LAYOUT);
        referee.transfer(state);
        notices.transfer(state);
        budget.transfer(state);
        roster.players.stream()
                .filter(this::isUntoldLeaver)
                .forEach(leaver -> leaver.session.finish(dismissalOf(leaver.userId)));
        roster.everyone().forEach(member -> member.session.transfer(state));
    }

    private void warnIfOversized(int length) {
        if (length > setup.settings().get(Setting.MAX_MESSAGE_BYTES) && replaying == null) {
            stats.count(Count.OVERSIZED_MESSAGES);
            host.warn(
                    setup.matchId(),
                    "A game wrote a message over its maxMessageBytes, which may not reach every client");
        }
    }

    private void send(PlayerSession session, int kind, byte[] message, int from, int length) {
        if (length <= setup.settings().get(Setting.MAX_MESSAGE_BYTES)
                || length <= (session.isClassic() ? Settings.CLASSIC_MESSAGE_BYTES : LARGEST_OVERSIZED)) {
            session.send(kind, message, from, length);
        }
    }

    private boolean isUntoldLeaver(Participant player) {
        return referee.seats().get(player.seat).hasLeft() && !player.session.isOver();
    }
}
