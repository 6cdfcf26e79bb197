package dev.fairtick.internal.tick;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.control.Reply;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Outcomes;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.PlayerOutcomeCode;
import dev.fairtick.protocol.RosterEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The library's messages about a match as a whole, and its replies. A spectator gets them as seen from the first seat. */
public final class MatchMessages {
    private MatchMessages() {}

    public static MessageBuilder matchSuccess(
            MessageBuilder out, MatchSetup setup, List<Integer> turnOpcodes, List<PlayerResult> players, int seat) {
        short[] moves = new short[turnOpcodes.size()];
        for (int i = 0; i < moves.length; i++) {
            moves[i] = turnOpcodes.get(i).shortValue();
        }
        PlayerResult opponent = opponentOf(players, seat, true);
        return out.end(MatchSuccess.createMatchSuccess(
                out,
                MatchSuccess.OPCODE,
                out.createString(setup.matchId()),
                setup.settings().tickMs(),
                opponent == null ? 0 : opponent.getUserId(),
                out.createString(setup.version()),
                (short) setup.versionNumber(),
                roster(out, setup.settings(), players, null, false),
                out.createByteVector(RandomStream.hashOf(setup.seed())),
                out.createString(setup.gameType()),
                seat == Member.SPECTATOR,
                setup.settings().is(Setting.PAUSE_ON_ABSENCE),
                (int) setup.settings().tickNs(),
                moves.length == 0 ? 0 : MatchSuccess.createTurnOpcodesVector(out, moves),
                seat,
                seat == Member.SPECTATOR ? 0 : players.get(seat).getTeam()));
    }

    /** The seed is null for a player who is out of a match that goes on: it would give away the others' draws. */
    public static MessageBuilder matchOver(
            MessageBuilder out,
            Settings settings,
            Outcome outcome,
            List<PlayerResult> players,
            List<Long> winners,
            byte @Nullable [] seed,
            int seat) {
        // A damaged journal can leave a result with no players, and a spectator may still ask for it.
        int ownScore = players.isEmpty() ? 0 : players.get(Math.max(seat, 0)).getScore();
        boolean started = outcome != Outcome.NEVER_STARTED;
        PlayerResult opponent = opponentOf(players, seat, started);
        boolean playersEndedIt =
                outcome == Outcome.FORFEITED || outcome == Outcome.ABORTED || outcome == Outcome.NEVER_STARTED;
        long aborting = 0;
        long forfeiting = 0;
        for (PlayerResult player : players) {
            boolean isOwn = seat != Member.SPECTATOR
                    && player.getUserId() == players.get(seat).getUserId();
            boolean helpedEndIt = playersEndedIt && !(started && player.getQuitReason() == QuitReason.NO_SHOW);
            if (player.getQuitReason() == QuitReason.NONE || !(isOwn || helpedEndIt)) {
                continue;
            }
            if (settings.countsAsForfeit(player.getQuitReason().ordinal())) {
                forfeiting = forfeiting == 0 || isOwn ? player.getUserId() : forfeiting;
            } else {
                aborting = aborting == 0 || isOwn ? player.getUserId() : aborting;
            }
        }
        return out.end(MatchOver.createMatchOver(
                out,
                MatchOver.OPCODE,
                ownScore,
                opponent == null ? 0 : opponent.getScore(),
                aborting,
                forfeiting,
                (short) outcome.ordinal(),
                roster(out, settings, players, winners, seed != null),
                seed == null ? 0 : out.createByteVector(seed),
                seed == null));
    }

    /** For a player who is out of a match that goes on. The others are those who have seats. */
    static MessageBuilder dismissal(
            MessageBuilder out, Settings settings, List<PlayerResult> seated, PlayerResult leaver) {
        List<PlayerResult> players = new ArrayList<>(seated);
        if (!players.contains(leaver)) {
            players.add(leaver);
        }
        Outcome outcome =
                settings.countsAsForfeit(leaver.getQuitReason().ordinal()) ? Outcome.FORFEITED : Outcome.ABORTED;
        return matchOver(out, settings, outcome, players, List.of(), null, players.indexOf(leaver));
    }

    /** The next on the roster who is no partner. A no-show has not played. */
    private static @Nullable PlayerResult opponentOf(List<PlayerResult> players, int seat, boolean started) {
        int own = Math.max(seat, 0);
        boolean hasTeams = Outcomes.hasTeams(players);
        return IntStream.range(1, players.size())
                .mapToObj(distance -> players.get((own + distance) % players.size()))
                .filter(other ->
                        !hasTeams || other.getTeam() != players.get(own).getTeam())
                .filter(other -> !started || other.getQuitReason() != QuitReason.NO_SHOW)
                .findFirst()
                .orElse(null);
    }

    static MessageBuilder reply(
            MessageBuilder out, long request, short refusal, String text, byte[] message, int from, int length) {
        // Through bytes, because a text that was cut may end in half a surrogate pair, on which the builder throws.
        int textOffset = text.isEmpty() ? 0 : out.createString(UTF_8.encode(text));
        int messageOffset = length == 0 ? 0 : out.createByteVector(message, from, length);
        return out.end(Reply.createReply(out, Reply.OPCODE, request, refusal, textOffset, messageOffset));
    }

    /** With no list of winners it has no scores either. */
    private static int roster(
            MessageBuilder out,
            Settings settings,
            List<PlayerResult> players,
            @Nullable List<Long> winners,
            boolean isFinal) {
        return out.createVectorOfTables(players.stream()
                .mapToInt(player -> RosterEntry.createRosterEntry(
                        out,
                        player.getUserId(),
                        player.getTeam(),
                        winners == null ? 0 : player.getScore(),
                        (short) player.getQuitReason().ordinal(),
                        winners != null && winners.contains(player.getUserId()),
                        isFinal
                                ? (short) (PlayerOutcomeCode.WON
                                        + player.getOutcome().ordinal())
                                : PlayerOutcomeCode.UNKNOWN,
                        settings.isBot(player.getUserId()),
                        winners == null ? 0 : player.getBotTime().toMillis()))
                .toArray());
    }
}
