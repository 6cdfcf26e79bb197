package dev.fairtick.internal.viewing;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Standing;
import dev.fairtick.internal.replay.Replayer;
import dev.fairtick.internal.replay.Rerun;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.tick.MatchMessages;
import dev.fairtick.internal.wire.DeltaEncoder;
import dev.fairtick.protocol.BotChanged;
import dev.fairtick.protocol.PlayerJoined;
import dev.fairtick.protocol.PlayerLeft;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/** Plays a recording through its game once, and keeps what each side was sent. */
final class ReplayMaker implements Replayer.Observer {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Written(long side, byte[] message) {}

    /** What the sides have been told of a seat. */
    private record Told(Seat seat, boolean hasLeft, boolean hasBot) {
        Told(Seat seat) {
            this(seat, seat.hasLeft(), seat.isBotPlaying() && !seat.isBot);
        }
    }

    /** For another thread, which waits for this one. */
    private final AtomicInteger progress;

    private final ZipOutputStream zip;
    private final MessageBuilder out = new MessageBuilder();
    private final DeltaEncoder encoder = new DeltaEncoder();
    private final List<Written> written = new ArrayList<>();
    private final Map<Long, Track> tracks = new LinkedHashMap<>();
    private final Map<Long, Integer> firstTicks = new LinkedHashMap<>();
    private final List<Integer> blockTicks = new ArrayList<>(List.of(0));
    private final Map<Integer, Told> told = new HashMap<>();
    private int tick = -1;

    /** On the thread that is to run it. */
    ReplayMaker(ZipOutputStream zip, AtomicInteger progress) {
        this.progress = progress;
        this.zip = zip;
    }

    /** Throws unless the recording is whole and comes out as the match did. */
    ReplayIndex make(Path recording, List<Rules> gameTypes) throws IOException {
        try (Rerun rerun = new Rerun(recording, gameTypes, this)) {
            for (RecordingReader.Tick next = rerun.step(); next != null; next = rerun.step()) {
                tick = next.number();
                progress.set(tick);
                addTick(rerun);
            }
            Rerun.Finding finding = Objects.requireNonNull(rerun.finding());
            Result result = finding.result();
            if (finding.verdict() != Rerun.Verdict.CONFIRMED || result == null) {
                throw new IOException(finding.summary());
            }
            addEnd(rerun, result.forClients());
            ReplayFile.writeBlock(zip, blockTicks.size() - 1, tracks);
            ReplayIndex index = new ReplayIndex(
                    result.endedAt().toEpochMilli(),
                    Math.max(0, tick),
                    rerun.setup.settings(),
                    rerun.rules.replaceableOpcodes(),
                    blockTicks,
                    firstTicks);
            ReplayFile.writeIndex(zip, index);
            return index;
        }
    }

    @Override
    public void onMessage(boolean toSpectator, long userId, byte[] message, int from, int length) {
        if (!toSpectator || userId == ReplayIndex.SPECTATORS) {
            written.add(new Written(userId, Arrays.copyOfRange(message, from, from + length)));
        }
    }

    private void addTick(Rerun rerun) throws IOException {
        List<Seat> seats = rerun.replayer.seats();
        for (int index = 0; index < seats.size(); index++) {
            announce(told.put(index, new Told(seats.get(index))), new Told(seats.get(index)));
        }
        if (tracks.values().stream().anyMatch(Track::isFull)) {
            ReplayFile.writeBlock(zip, blockTicks.size() - 1, tracks);
            blockTicks.add(tick);
            tracks.keySet().removeIf(side -> side != ReplayIndex.SPECTATORS && seatOf(side, seats) < 0);
            tracks.forEach((side, track) -> track.beginBlock(tick, introductionOf(side, rerun)));
        }
        open(ReplayIndex.SPECTATORS, rerun);
        seats.forEach(seat -> open(seat.userId(), rerun));
        written.stream()
                .filter(each -> tracks.containsKey(each.side))
                .forEach(each -> Objects.requireNonNull(tracks.get(each.side)).add(tick, each.message));
        written.clear();
    }

    private void open(long side, Rerun rerun) {
        if (!tracks.containsKey(side)) {
            Track track = new Track(rerun.rules.replaceableOpcodes(), encoder, tick);
            track.beginBlock(blockTicks.get(blockTicks.size() - 1), introductionOf(side, rerun));
            tracks.put(side, track);
            if (side != ReplayIndex.SPECTATORS) {
                firstTicks.putIfAbsent(side, tick);
            }
        }
    }

    private void announce(@Nullable Told before, Told now) {
        boolean isNew = before == null || before.seat != now.seat;
        if (before != null && !before.hasLeft && before.seat.hasLeft()) {
            toAll(out.end(
                    PlayerLeft.createPlayerLeft(out, PlayerLeft.OPCODE, before.seat.userId(), before.seat.quitCode())));
        }
        if (isNew) {
            toAll(out.end(
                    PlayerJoined.createPlayerJoined(out, PlayerJoined.OPCODE, now.seat.userId(), now.seat.team())));
        }
        if (now.hasBot != (before != null && !isNew && before.hasBot)) {
            toAll(botChange(now));
        }
    }

    private void addEnd(Rerun rerun, Result result) {
        List<Long> users =
                result.players().stream().map(PlayerResult::getUserId).toList();
        tracks.forEach((side, track) -> track.add(
                tick,
                MatchMessages.matchOver(
                                out,
                                rerun.setup.settings(),
                                result.outcome(),
                                result.players(),
                                result.winners(),
                                result.seed(),
                                users.indexOf(side))
                        .sizedByteArray()));
    }

    private void toAll(MessageBuilder notice) {
        byte[] message = notice.sizedByteArray();
        tracks.values().forEach(track -> track.add(tick, message));
    }

    private List<byte[]> introductionOf(long side, Rerun rerun) {
        List<Seat> seats = rerun.replayer.seats();
        List<PlayerResult> players = seats.stream()
                .<PlayerResult>map(
                        seat -> new Standing(seat.userId(), seat.team(), 0, QuitReason.values()[seat.quitCode()]))
                .toList();
        List<byte[]> messages = new ArrayList<>();
        messages.add(MatchMessages.matchSuccess(out, rerun.setup, List.of(), players, seatOf(side, seats))
                .sizedByteArray());
        seats.stream()
                .map(Told::new)
                .filter(Told::hasBot)
                .forEach(seat -> messages.add(botChange(seat).sizedByteArray()));
        return messages;
    }

    private MessageBuilder botChange(Told seat) {
        return out.end(BotChanged.createBotChanged(out, BotChanged.OPCODE, seat.seat.userId(), seat.hasBot));
    }

    private static int seatOf(long side, List<Seat> seats) {
        return IntStream.range(0, seats.size())
                .filter(index -> seats.get(index).userId() == side)
                .findAny()
                .orElse(Member.SPECTATOR);
    }
}
