package dev.fairtick.simulation;

import static dev.fairtick.simulation.Simulation.require;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.Player;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.game.RefusedException;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.replay.Replayer;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.protocol.Chat;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** What must hold of a match when the simulation is over. The replay of its recording stands for the truth. */
record Invariants(Scene scene, ServerFaults faults, SimMatch plan, Fairness fairness) {
    /** By then an input has arrived, whatever the player's own faults. */
    private static final long INPUT_IN_FLIGHT_MS = 60_000;

    /** How far the server may be out when it dates input by the keep-alives among it. */
    private static final long DATING_MS = 1_000;

    /** A user who has heard nothing for this long is not prompt just then. */
    private static final long PROMPT_MS = 1_000;

    void check() throws IOException {
        List<MatchResult> results = scene.host.results.stream()
                .filter(result -> result.getMatchId().equals(plan.id))
                .toList();
        boolean anyPlayerGotIn = plan.users.stream()
                .anyMatch(user -> !user.ticket.isSpectator() && (user.start != null || user.over != null));
        require(!results.isEmpty() || !anyPlayerGotIn, plan.id + " has no result");
        require(results.size() <= 1 || scene.storage != Storage.NONE, plan.id + " has a second result");
        require(results.stream().map(this::whatMustRepeat).distinct().count() <= 1, "the results differ: " + results);
        for (SimUser user : plan.honest) {
            require(
                    user.over != null
                            || faults.shutDown
                            || gotNoSeat(user, results)
                            || seemedToReuseTheId(user, results)
                            || wasForgotten(user)
                            || (scene.database.unvouchedDeaths > 0
                                    && user.failure instanceof RejectedException refusal
                                    && refusal.getReason() == RejectReason.TICKET_EXPIRED)
                            || wasLeftOut(user, results)
                            || (faults.flips.mayHaveHit(plan.id)
                                    && String.valueOf(user.failure).contains("its result is damaged")),
                    user + " was thrown out: " + user.failure);
        }
        if (results.isEmpty()) {
            return;
        }
        MatchResult result = results.get(0);
        require(
                plan.role != SimMatch.Role.ONLY_SPECTATORS
                        || result.getOutcome() == Outcome.HOST_ABORTED
                        || isLost(result)
                        || result.getDetail().contains("died twice"),
                "spectators alone have made a result: " + result);
        checkOutcome(result);
        if (faults.flips.mayHaveHit(plan.id) && !hasWholeRecording(result)) {
            checkDamaged(result);
            return;
        }
        SimGame game = replay(scene, plan.type, withLateRecording(result));
        require(game == null || game.wrongs.isEmpty(), plan.id + ": " + (game == null ? "" : game.wrongs));
        for (SimUser user : plan.users) {
            require(user.seen.isEmpty() || game.told.containsAll(user.seen), user + " saw a state that was taken back");
            require(
                    user.start == null
                            || user.start
                                    .seedHashAsByteBuffer()
                                    .equals(ByteBuffer.wrap(RandomStream.hashOf(result.getSeed()))),
                    user + " was promised another seed");
            if (!user.ticket.isSpectator() && hasPlayed(user, result, game)) {
                checkPlayer(user, result, game);
            }
        }
        Set<String> heard = scene.host.heard.getOrDefault(plan.id, Set.of());
        require(
                heard.isEmpty() || game.told.containsAll(heard),
                "the host heard something that was taken back in " + plan.id);
        if (game != null) {
            fairness.check(scene, plan, result, game);
        }
    }

    private boolean mayPrecedeRecording() {
        return faults.stalledMs >= Recorder.RESULT_WAITS_MS;
    }

    /** A stall can use up a result's wait for its recording, which must be whole in the end all the same. */
    private MatchResult withLateRecording(MatchResult result) {
        if (result.getRecording().isPresent() || !mayPrecedeRecording()) {
            return result;
        }
        Path file = scene.host.files.keySet().stream()
                .filter(each -> each.getFileName().toString().startsWith(plan.id + "-"))
                .findAny()
                .orElse(null);
        return ((Result) result).with(result.getError().orElse(null), file);
    }

    private boolean hasWholeRecording(MatchResult result) throws IOException {
        if (result.getRecording().isEmpty()) {
            return false;
        }
        RecordingReader reader = open(scene, result.getRecording().orElseThrow());
        while (reader.nextTick() != null) {}
        return reader.result() != null;
    }

    /** With no replay to go by, what the players were told is the truth. */
    private void checkDamaged(MatchResult result) {
        require(!isLost(result) || result.getOutcome() == Outcome.SERVER_SHUTDOWN, "damage has decided " + result);
        for (SimUser user : plan.users) {
            PlayerResult standing = result.getPlayers().stream()
                    .filter(player -> player.getUserId() == user.ticket.getUserId())
                    .findAny()
                    .orElse(null);
            boolean sawTheEnd = user.over != null && user.over.seedLength() > 0;
            require(
                    !sawTheEnd
                            || (user.over.outcome() == result.getOutcome().ordinal()
                                    && user.over.seedAsByteBuffer().equals(ByteBuffer.wrap(result.getSeed()))
                                    && (standing == null || user.over.playerScore() == standing.getScore())),
                    user + " was told another result than " + result);
            // An old line of an open match may be that of the user's earlier stay.
            boolean isOwn = standing != null && !user.ticket.getParameters().containsKey(SimGame.RETURNING);
            require(
                    !isOwn || !isBlameless(user, standing) || standing.getQuitReason() == QuitReason.NONE,
                    user + " was blamed in " + result);
        }
    }

    /** A game that throws at random does so on honest players' behalf too. */
    private boolean isBlameless(SimUser user, PlayerResult standing) {

        return plan.honest.contains(user)
                && !(plan.buggy && standing.getQuitReason() == QuitReason.BAD_INPUT)
                && !(plan.stayedAway && standing.getQuitReason() == QuitReason.NO_SHOW);
    }

    /** A repeat does not name a recording that damage has cut short meanwhile, or that a stall has made late. */
    private String whatMustRepeat(MatchResult result) {
        return faults.flips.mayHaveHit(plan.id) || mayPrecedeRecording()
                ? result.toString().replaceFirst(" recording=.*", "")
                : result.toString();
    }

    private boolean isLost(MatchResult result) {
        return faults.flips.mayHaveHit(plan.id) && result.getDetail().contains("its journal is damaged");
    }

    /** A damaged journal may no longer say that the user was in its match. */
    private boolean wasLeftOut(SimUser user, List<MatchResult> results) {
        return user.failure instanceof RejectedException refusal
                && results.stream().anyMatch(this::isLost)
                && (refusal.getReason() == RejectReason.NO_SEAT
                        || (refusal.getReason() == RejectReason.WRONG_MATCH
                                && user.start == null
                                && user.ticket
                                        .getIssuedAt()
                                        .isAfter(results.get(0).getEndedAt())));
    }

    /** With the list of finished matches damaged, one may be unknown, and any older ticket may be that of one. */
    private boolean wasForgotten(SimUser user) {
        return faults.flips.hitFinished
                && user.failure instanceof RejectedException refusal
                && (refusal.getReason() == RejectReason.TICKET_EXPIRED
                        || (refusal.getReason() == RejectReason.NO_SUCH_MATCH
                                && scene.host.results.stream()
                                        .anyMatch(result -> result.getMatchId().equals(plan.id))));
    }

    static RecordingReader open(Scene scene, Path file) throws IOException {
        return new RecordingReader(
                new ByteArrayInputStream(scene.host.files.get(file).toByteArray()), file);
    }

    /** Requires a whole recording that ends as the result does, and returns its game, or null if it never started. */
    static SimGame replay(Scene scene, GameType<?> type, MatchResult result) throws IOException {
        require(result.getRecording().isPresent(), "there is no recording of " + result);
        Path file = result.getRecording().orElseThrow();
        int size = scene.host.files.get(file).size();
        require(scene.host.namedSizes.getOrDefault(file, size) == size, "the recording was named before it was whole");
        RecordingReader reader = open(scene, file);
        Replayer replayer = new Replayer(reader.setup(), Rules.of(type));
        scene.games.remove(result.getMatchId());
        for (RecordingReader.Tick tick = reader.nextTick(); tick != null; tick = reader.nextTick()) {
            String difference = replayer.play(tick);
            require(
                    difference == null,
                    "the replay of " + result + " differs at tick " + tick.number() + ": " + difference);
        }
        require(reader.result() != null, "the recording is cut short");
        require(
                replayer.compareEnd(reader.result()) == null
                        && reader.result().players().equals(result.getPlayers()),
                "the replay ends differently from " + result);
        return scene.games.get(result.getMatchId());
    }

    /** By the server's clock, which may have been set back, the match had ended before their first ticket was issued. */
    private static boolean seemedToReuseTheId(SimUser user, List<MatchResult> results) {
        return user.start == null
                && user.failure instanceof RejectedException refusal
                && refusal.getReason() == RejectReason.WRONG_MATCH
                && user.ticket.getIssuedAt().isAfter(results.get(0).getEndedAt());
    }

    private boolean gotNoSeat(SimUser user, List<MatchResult> results) {
        boolean isUnwelcome = user.ticket.getParameters().containsKey(SimGame.UNWELCOME);
        return plan.open
                && user.start == null
                && user.failure instanceof RejectedException refusal
                && (refusal.getReason() == RejectReason.NO_SEAT
                        || (refusal.getReason() == RejectReason.DENIED
                                && (isUnwelcome
                                        || hasThrown(results.get(0))
                                        || (plan.buggy && isLost(results.get(0))))));
    }

    /** Also requires that the result of an open match lists all who have played, once each, and nobody else. */
    private boolean hasPlayed(SimUser user, MatchResult result, SimGame game) {
        List<Long> listed =
                result.getPlayers().stream().map(PlayerResult::getUserId).toList();
        require(Set.copyOf(listed).size() == listed.size(), "a user is listed twice in " + result);
        if (!plan.open) {
            return true;
        } else if (game == null || hasThrown(result)) {
            require(
                    user.start == null || listed.contains(user.ticket.getUserId()),
                    user + " is missing from " + result);
            return false;
        }
        Set<Long> seated = game.everyone.stream().map(Player::getUserId).collect(Collectors.toSet());
        require(seated.equals(Set.copyOf(listed)), seated + " have played in " + result);
        require(
                game.everyone.stream()
                                .map(seat -> List.of(seat.getUserId(), seat.getGameParameters()))
                                .distinct()
                                .count()
                        == game.everyone.size(),
                "a ticket got a seat twice in " + result);
        boolean hasPlayed = game.seatOf(user.ticket) != null;
        require(hasPlayed || user.start == null, user + " and the game disagree on a seat");
        return hasPlayed && !plan.superseded.contains(user);
    }

    /** A build that cannot rebuild a match delivers its result without the exception. */
    private boolean hasThrown(MatchResult result) {
        return result.getError().isPresent() || result.getDetail().contains(SimGame.Planned.class.getName());
    }

    private static boolean hasLeft(SimUser user, MatchResult result) {
        return result.getPlayers().stream()
                .anyMatch(player ->
                        player.getUserId() == user.ticket.getUserId() && player.getQuitReason() != QuitReason.NONE);
    }

    private void checkOutcome(MatchResult result) {
        require(
                result.getError().map(SimGame.Planned.class::isInstance).orElse(true),
                "the library threw: " + result.getError());
        require(result.getOutcome() != Outcome.GAME_ERROR || plan.buggy, "a player voided " + result);
        require(
                !result.getDetail().contains("rebuilt")
                        || (result.getDetail().contains("died twice") && faults.crashes >= 2)
                        || isLost(result),
                "a match was lost: " + result);
        require(
                !result.getDetail().contains("came back")
                        || plan.honest.stream()
                                .allMatch(user -> (plan.open && user.start == null) || hasLeft(user, result))
                        || faults.outageMs > 20_000
                        || (result.getDetail().contains("outlasted") && faults.crashes >= 2)
                        || (result.getDetail().contains("may have lost") && scene.database.unvouchedDeaths > 0),
                "a match did not wait: " + result);
        require(
                !result.getDetail().contains("may have lost") || scene.database.unvouchedDeaths > 0,
                "a store is said to be behind: " + result);
        // A second death in the moment of its probation counts against a match.
        require(
                !result.getDetail().contains("hung") || scene.count(Count.MATCHES_RECOVERED) >= 2,
                "a bystander was judged: " + result);
        boolean anyQuit = result.getPlayers().stream()
                .map(PlayerResult::getQuitReason)
                .anyMatch(quit -> quit != QuitReason.NONE && quit != QuitReason.NO_SHOW);
        require(
                anyQuit || (result.getOutcome() != Outcome.ABORTED && result.getOutcome() != Outcome.FORFEITED),
                "nobody is to blame");
        require(
                !anyQuit
                        || result.getOutcome() != Outcome.GAME_ERROR
                        || !Rules.of(plan.type).settings().is(Setting.END_ON_LEAVE),
                "a throw undid a forfeit in " + result);
        for (PlayerResult player : result.getPlayers()) {
            boolean hasLeft = player.getQuitReason() != QuitReason.NONE;
            require(!hasLeft || !result.getWinners().contains(player.getUserId()), "a leaver has won " + result);
        }
    }

    private void checkPlayer(SimUser user, MatchResult result, SimGame game) {
        PlayerResult standing = result.getPlayer(user.ticket.getUserId());
        require(user.over == null || user.over.playerScore() == standing.getScore(), user + " was told another score");
        require(
                user.over == null
                        || user.over.seedLength() == 0
                        || user.over.outcome() == result.getOutcome().ordinal(),
                user + " was told another outcome");
        if (plan.noShows.contains(user)
                && (game != null || (result.getOutcome() == Outcome.NEVER_STARTED && !faults.troubled))) {
            require(standing.getQuitReason() == QuitReason.NO_SHOW, user + " got away with not coming");
        }
        if (isBlameless(user, standing)) {
            require(standing.getQuitReason() == QuitReason.NONE, user + " was blamed in " + result);
            // A game that threw in its start has begun no player.
            if (game != null && !game.everyone.isEmpty()) {
                checkInput(user, result, game.seatOf(user.ticket));
            }
        }
    }

    private void checkInput(SimUser user, MatchResult result, SimGame.Seat seat) {
        boolean resumes = user instanceof ShippedUser;
        for (int i = 0; i < seat.handled.size(); i++) {
            int number = seat.handled.get(i);
            require(
                    resumes ? number == i : i == 0 || number > seat.handled.get(i - 1),
                    "input of " + user + " was lost or doubled");
        }
        if (user instanceof ShippedUser shipped) {
            checkAnswers(shipped, result, seat);
            boolean smooth = !faults.troubled && user.events.size() == 1 && plan.prompt.contains(user);
            long inFlightMs = smooth ? 5_000 : INPUT_IN_FLIGHT_MS + faults.outageMs;
            long endMs = scene.ticksOf(plan.id).atMs(result.getTicks() - 1);
            long due = user.sentAtMs.stream()
                    .filter(atMs -> atMs < endMs - inFlightMs)
                    .count();
            require(seat.handled.size() >= due, "the last input of " + user + " was lost");
            // Once another's leaving has decided the match, a player's return from a pause no longer counts.
            boolean tooLate = seat.firstVoidedTick == result.getTicks() - 1
                    && (result.getOutcome() == Outcome.FORFEITED || result.getOutcome() == Outcome.ABORTED);
            boolean madeInStalls = seat.voided.stream()
                    .map(user.sentAtMs::get)
                    .filter(madeMs ->
                            user.stateAtMs.stream().anyMatch(atMs -> atMs <= madeMs && madeMs - atMs < PROMPT_MS))
                    .allMatch(madeMs -> seat.waitedForInTicks.stream()
                            .mapToLong(scene.ticksOf(plan.id)::atMs)
                            .anyMatch(waitMs -> Math.abs(waitMs - madeMs) <= DATING_MS));
            require(
                    madeInStalls || tooLate || !plan.prompt.contains(user),
                    "a pause voided input of " + user + " made at "
                            + seat.voided.stream().map(user.sentAtMs::get).toList());
        }
    }

    private void checkAnswers(ShippedUser user, MatchResult result, SimGame.Seat seat) {
        boolean missedNothing =
                user.over != null && !user.events.contains(ConnectionEvent.RESYNCED) && !hasThrown(result);
        for (int note = 0; note < user.answers.size(); note++) {
            CompletableFuture<Chat> future = user.answers.get(note);
            require(future.isDone() || !user.isDone(), "a request of " + user + " is left open");
            Object answer = future.handle((chat, failure) -> chat != null
                            ? (Object) (int) chat.chatId()
                            : failure instanceof RefusedException ? failure.getMessage() : null)
                    .getNow(null);
            Object due = note >= seat.handled.size() ? null : SimGame.isRefused(note) ? "no " + note : (Object) note;
            require(
                    Objects.equals(answer, due) || (answer == null && (!missedNothing || SimGame.isDeferred(note))),
                    "request " + note + " of " + user + " got " + answer + " in " + result);
        }
    }
}
