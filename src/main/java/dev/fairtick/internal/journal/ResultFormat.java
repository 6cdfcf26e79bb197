package dev.fairtick.internal.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.format.RecordedFigure;
import dev.fairtick.internal.format.RecordedResult;
import dev.fairtick.internal.format.RecordingHeader;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.LatencyFigures;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Outcomes;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Standing;
import dev.fairtick.internal.spi.Scoresheet;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.TableShape;
import dev.fairtick.protocol.PlayerOutcomeCode;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** A result as recordings and journals store it. The reader throws {@link IllegalArgumentException} for nonsense. */
final class ResultFormat {
    private static final TableShape SHAPE = TableShape.require(RecordedResult.class, RecordingHeader.class);

    private record Figure(long userId, String name, long value) {}

    private ResultFormat() {}

    static byte[] write(MatchResult result) {
        FlatBufferBuilder out = new FlatBufferBuilder(256);
        List<PlayerResult> players = result.getPlayers();
        short[] quits = new short[players.size()];
        short[] outcomes = new short[players.size()];
        long[] botMillis = players.stream()
                .mapToLong(player -> player.getBotTime().toMillis())
                .toArray();
        for (int i = 0; i < quits.length; i++) {
            quits[i] = (short) players.get(i).getQuitReason().ordinal();
            outcomes[i] =
                    (short) (PlayerOutcomeCode.WON + players.get(i).getOutcome().ordinal());
        }
        int[] latencies = players.stream()
                .flatMap(player -> player.getLatency().stream())
                .flatMapToInt(
                        latency -> ((LatencyFigures) latency).micros().stream().mapToInt(Integer::intValue))
                .toArray();
        List<Figure> figures = new ArrayList<>();
        result.getFigures().forEach((name, value) -> figures.add(new Figure(Scoresheet.THE_MATCH, name, value)));
        players.forEach(player ->
                player.getFigures().forEach((name, value) -> figures.add(new Figure(player.getUserId(), name, value))));
        List<String> names =
                figures.stream().map(Figure::name).distinct().sorted().toList();
        out.finish(RecordedResult.createRecordedResult(
                out,
                (short) result.getOutcome().ordinal(),
                out.createString(UTF_8.encode(result.getDetail())),
                result.getTicks(),
                RecordedResult.createScoresVector(
                        out, players.stream().mapToInt(PlayerResult::getScore).toArray()),
                RecordedResult.createQuitsVector(out, quits),
                result.getEndedAt().toEpochMilli(),
                result.getErrorSender().orElse(0),
                latencies.length == 0 ? 0 : RecordedResult.createLatenciesVector(out, latencies),
                RecordedResult.createUserIdsVector(
                        out, players.stream().mapToLong(PlayerResult::getUserId).toArray()),
                RecordedResult.createTeamsVector(
                        out, players.stream().mapToInt(PlayerResult::getTeam).toArray()),
                RecordedResult.createWinnersVector(
                        out,
                        result.getWinners().stream().mapToLong(Long::longValue).toArray()),
                out.createVectorOfTables(
                        names.stream().mapToInt(out::createString).toArray()),
                writeFigures(out, figures, names),
                RecordedResult.createPlayerOutcomesVector(out, outcomes),
                LongStream.of(botMillis).sum() == 0 ? 0 : RecordedResult.createBotMillisVector(out, botMillis)));
        return out.sizedByteArray();
    }

    static Result read(byte[] bytes, MatchSetup setup, @Nullable Path file) {
        RecordedResult result = RecordedResult.getRootAsRecordedResult(Format.verified(SHAPE, bytes));
        List<Entrant> entrants = result.userIdsLength() == 0 ? setup.entrants() : entrantsOf(result);
        int count = entrants.size();
        Check.range("the number of scores", result.scoresLength(), count, count);
        Check.range("the number of quit codes", result.quitsLength(), count, count);
        Scoresheet sheet = new Scoresheet();
        for (int i = 0; i < result.figuresLength(); i++) {
            RecordedFigure figure = result.figures(i);
            int name = Check.range("a figure's name", figure.name(), 0, result.figureNamesLength() - 1);
            sheet.set(figure.userId(), result.figureNames(name), figure.value());
        }
        List<Standing> players = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            Entrant entrant = entrants.get(i);
            players.add(new Standing(
                            entrant.userId(),
                            entrant.team(),
                            result.scores(i),
                            Format.constant(QuitReason.values(), result.quits(i)),
                            result.latenciesLength() == count * LatencyFigures.COUNT ? latencyOf(result, i) : null,
                            result.botMillisLength() == count ? result.botMillis(i) : 0)
                    .with(sheet.figuresOf(entrant.userId())));
        }
        Outcome outcome = Format.constant(Outcome.values(), result.outcome());
        List<Long> winners = IntStream.range(0, result.winnersLength())
                .mapToObj(result::winners)
                .toList();
        return new Result(
                setup.matchId(),
                setup.gameType(),
                outcome,
                result.detail(),
                null,
                result.errorSender(),
                result.playerOutcomesLength() == count
                        ? withOutcomes(players, result, setup.settings())
                        : Outcomes.add(players, outcome, winners, setup.settings()),
                winners,
                sheet.figuresOf(Scoresheet.THE_MATCH),
                result.ticks(),
                Instant.ofEpochMilli(result.endedAt()),
                setup.seed(),
                file);
    }

    private static List<PlayerResult> withOutcomes(List<Standing> players, RecordedResult result, Settings settings) {
        return IntStream.range(0, players.size())
                .<PlayerResult>mapToObj(i -> players.get(i)
                        .with(
                                settings.isBot(players.get(i).userId()),
                                Format.constant(
                                        PlayerOutcome.values(), result.playerOutcomes(i) - PlayerOutcomeCode.WON)))
                .toList();
    }

    private static int writeFigures(FlatBufferBuilder out, List<Figure> figures, List<String> names) {
        RecordedResult.startFiguresVector(out, figures.size());
        figures.forEach(figure -> RecordedFigure.createRecordedFigure(
                out, figure.userId(), figure.value(), Collections.binarySearch(names, figure.name())));
        return out.endVector();
    }

    private static List<Entrant> entrantsOf(RecordedResult result) {
        int count = result.userIdsLength();
        return IntStream.range(0, Check.range("the number of teams", result.teamsLength(), count, count))
                .mapToObj(i -> new Entrant(result.userIds(i), result.teams(i), Map.of()))
                .toList();
    }

    private static LatencyFigures latencyOf(RecordedResult result, int player) {
        return new LatencyFigures(IntStream.range(player * LatencyFigures.COUNT, (player + 1) * LatencyFigures.COUNT)
                .mapToObj(result::latencies)
                .toList());
    }
}
