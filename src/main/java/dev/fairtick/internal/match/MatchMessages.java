package dev.fairtick.internal.match;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.RosterEntry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The first and last message of a match. A spectator gets them as seen from the first seat. */
final class MatchMessages {
    private MatchMessages() {}

    static MessageBuilder matchSuccess(MessageBuilder out, MatchSetup setup, List<PlayerResult> players, int seat) {
        PlayerResult opponent = opponentOf(players, seat);
        return out.end(MatchSuccess.createMatchSuccess(
                out,
                MatchSuccess.OPCODE,
                out.createString(setup.matchId()),
                setup.settings().tickMs(),
                opponent == null ? 0 : opponent.getUserId(),
                out.createString(setup.version()),
                (short) setup.versionNumber(),
                roster(out, players, false),
                out.createByteVector(RandomStream.hashOf(setup.seed())),
                out.createString(setup.gameType()),
                seat == Participant.SPECTATOR,
                setup.settings().pauseOnAbsence(),
                (int) setup.settings().tickNs()));
    }

    /** The seed is null for a player who is out of a match that goes on: it would give away the others' draws. */
    static MessageBuilder matchOver(
            MessageBuilder out,
            Settings settings,
            Outcome outcome,
            List<PlayerResult> players,
            byte @Nullable [] seed,
            int seat) {
        PlayerResult own = players.get(Math.max(seat, 0));
        PlayerResult opponent = opponentOf(players, seat);
        boolean playersEndedIt =
                outcome == Outcome.FORFEITED || outcome == Outcome.ABORTED || outcome == Outcome.NEVER_STARTED;
        long aborting = 0;
        long forfeiting = 0;
        for (PlayerResult player : players) {
            boolean isOwn = seat != Participant.SPECTATOR && player.getUserId() == own.getUserId();
            if (player.getQuitReason() == QuitReason.NONE || !(isOwn || playersEndedIt)) {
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
                own.getScore(),
                opponent == null ? 0 : opponent.getScore(),
                aborting,
                forfeiting,
                (short) outcome.ordinal(),
                roster(out, players, true),
                seed == null ? 0 : out.createByteVector(seed),
                seed == null));
    }

    private static @Nullable PlayerResult opponentOf(List<PlayerResult> players, int seat) {
        return players.size() < 2 ? null : players.get((Math.max(seat, 0) + 1) % players.size());
    }

    private static int roster(MessageBuilder out, List<PlayerResult> players, boolean withScores) {
        return out.createVectorOfTables(players.stream()
                .mapToInt(player -> RosterEntry.createRosterEntry(
                        out, player.getUserId(), player.getTeam(), withScores ? player.getScore() : 0, (short)
                                player.getQuitReason().ordinal()))
                .toArray());
    }
}
