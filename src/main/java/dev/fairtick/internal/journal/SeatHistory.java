package dev.fairtick.internal.journal;

import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Outcomes;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Standing;
import dev.fairtick.internal.referee.Unseated;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.Bytes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Who has had which seat, and how they stood. It follows from a match's ticks alone, without its game. */
public final class SeatHistory implements TickRecord.Visitor {
    final MatchSetup setup;
    private final List<Entrant> seats = new ArrayList<>();
    private final Unseated unseated;
    /** Each seat's score above its quit code, so that a tick which changes neither looks at little memory. */
    private final long[] standings;

    public SeatHistory(MatchSetup setup) {
        this.setup = setup;
        unseated = new Unseated(setup);
        seats.addAll(setup.entrants());
        standings = new long[Math.max(seats.size(), setup.settings().mostSeats(0))];
    }

    /** Who has the seat after the events so far, or 0. */
    public long holderOf(int seat) {
        return seat < seats.size() ? seats.get(seat).userId() : 0;
    }

    public void seat(int seat, Entrant newcomer) {
        // In a damaged journal, an earlier join may be missing.
        if (seat < seats.size()) {
            unseated.add(standingOf(seat));
            seats.set(seat, newcomer);
            standings[seat] = 0;
        } else {
            seats.add(newcomer);
        }
        unseated.remove(newcomer.userId());
    }

    /** Returns whether it is a change. */
    public boolean note(int seat, int score, int quitCode) {
        long before = standings[seat];
        standings[seat] = (long) score << Integer.SIZE | quitCode;
        return standings[seat] != before;
    }

    /** An end that blames nobody. */
    public Result resultWithoutGame(String why, int ticks, Instant now) {
        List<Standing> seated =
                IntStream.range(0, seats.size()).mapToObj(this::standingOf).toList();
        return new Result(
                setup.matchId(),
                setup.gameType(),
                Outcome.SERVER_SHUTDOWN,
                why,
                null,
                0,
                Outcomes.add(
                        unseated.after(seated).stream().map(Standing::bare).toList(),
                        Outcome.SERVER_SHUTDOWN,
                        List.of(),
                        setup.settings()),
                List.of(),
                Map.of(),
                ticks,
                now,
                setup.seed(),
                null);
    }

    @Override
    public void onEvent(Event event, int seat, byte[] data, int from, int length) {
        if (event == Event.JOINED) {
            seat(seat, Entrant.decode(data, from, length));
        }
    }

    @Override
    public void onStanding(int seat, int score, int quitCode) {
        if (seat < seats.size()) {
            note(seat, score, Format.constant(QuitReason.values(), quitCode).ordinal());
        }
    }

    List<Entrant> holders() {
        return List.copyOf(seats);
    }

    /** Follows the next record, and copies its events. Throws {@link IllegalArgumentException} for nonsense. */
    Stream<RecordingReader.Tick> read(TickRecord tick) {
        List<RecordingReader.Entry> entries = new ArrayList<>();
        tick.visit(new TickRecord.Visitor() {
            @Override
            public void onEvent(Event event, int seat, byte[] data, int from, int length) {
                entries.add(entryOf(event, seat, Arrays.copyOfRange(data, from, from + length)));
                SeatHistory.this.onEvent(event, seat, data, from, length);
            }
        });
        int last = tick.number();
        OptionalInt checksum = OptionalInt.of(tick.checksum());
        return IntStream.rangeClosed(last - tick.count() + 1, last)
                .mapToObj(number ->
                        new RecordingReader.Tick(number, number == last ? checksum : OptionalInt.empty(), entries));
    }

    private RecordingReader.Entry entryOf(Event event, int seat, byte[] data) {
        Check.range("an event's length", data.length, event.leastDataBytes(), Integer.MAX_VALUE);
        int lastSeat =
                event.isApplication() ? Math.min(seats.size(), setup.settings().mostSeats(0) - 1) : seats.size() - 1;
        Check.range("a seat", seat, 0, lastSeat);
        long userId = switch (event.source()) {
            case APPLICANT -> Entrant.decode(data, 0, data.length).userId();
            case PLAYER -> holderOf(seat);
            case SPECTATOR -> Bytes.getLong(data, 0);
            case SERVER -> 0;
        };
        return new RecordingReader.Entry(event, seat, userId, data);
    }

    private Standing standingOf(int seat) {
        Entrant holder = seats.get(seat);
        return new Standing(
                holder.userId(),
                holder.team(),
                (int) (standings[seat] >> Integer.SIZE),
                Format.constant(QuitReason.values(), (int) standings[seat]));
    }
}
