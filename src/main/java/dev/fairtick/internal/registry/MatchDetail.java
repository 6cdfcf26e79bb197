package dev.fairtick.internal.registry;

import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.roster.Roster;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import java.util.List;

/** A match that is not over, as the console shows it. It has no seed, token or parameter. */
public record MatchDetail(
        MatchSummary match, long tickNs, int allowanceMs, int spectators, int applicants, List<PlayerDetail> players) {

    /** The round trip is negative while it is unknown. */
    public record PlayerDetail(
            long userId, int team, String state, int score, int roundTripMs, long heldMs, int allowanceSeconds) {}

    public static MatchDetail of(Match match) {
        Settings settings = match.rules().settings();
        Roster roster = match.roster();
        List<Seat> seats = match.seats();
        List<PlayerDetail> players = roster.players.stream()
                .map(player -> seats.isEmpty() ? waiting(player, settings) : playing(player, seats.get(player.seat())))
                .toList();
        int watching = (int) roster.spectators.stream()
                .filter(spectator -> spectator.session.isConnected())
                .count();
        return new MatchDetail(
                MatchSummary.of(match),
                settings.tickNs(),
                settings.get(Setting.ALLOWANCE_MS),
                watching,
                roster.applicants.size(),
                players);
    }

    private static PlayerDetail waiting(Member player, Settings settings) {
        String state = player.session.isConnected() ? "connected" : player.hasJoined() ? "disconnected" : "expected";
        return new PlayerDetail(
                player.userId, player.entrant().team(), state, 0, -1, 0, settings.get(Setting.ALLOWANCE_MS) / 1_000);
    }

    private static PlayerDetail playing(Member player, Seat seat) {
        // No tick tells the seat of a drop while the match waits after an outage.
        String state = seat.hasLeft() || player.session.isConnected() ? seat.describeState() : "disconnected";
        return new PlayerDetail(
                player.userId,
                seat.team(),
                state,
                seat.score(),
                seat.roundTripMs(),
                player.inputDelayNs() / 1_000_000,
                seat.secondsLeft());
    }
}
