package dev.fairtick.simulation;

import dev.fairtick.auth.Ticket;
import dev.fairtick.game.GameType;
import dev.fairtick.support.Messages;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** One match of the simulation: its rules and people, as its seed casts them, and what must hold of it in the end. */
final class SimMatch {
    /** What one fault of a player's own network can cost them, with the client's time to notice it and come back. */
    private static final int MS_PER_FAULT = 16_000;

    private static final int MOST_FAULTS = 2;
    private static final int PAUSE_MS = 1_500;

    /** Those who do not follow the protocol, or whose network is not good enough. */
    private enum Rogue {
        NO_SHOW,
        QUITTER,
        VANISHER,
        FLICKERER,
        RECONNECTER,
        FLOODER,
        POISONER,
        MUMBLER,
        ON_A_TRAIN
    }

    final String id;
    final GameType<SimGame> type;
    final List<SimUser> users = new ArrayList<>();
    /** They follow the protocol, and have no more faults of their own than the rules allow. */
    final Set<SimUser> honest = new LinkedHashSet<>();
    /** Those of them whose round trip stays well under a second. */
    final Set<SimUser> prompt = new LinkedHashSet<>();

    final Set<SimUser> noShows = new LinkedHashSet<>();
    /** The first stays of those who have asked to come back to an open match. */
    final Set<SimUser> superseded = new LinkedHashSet<>();

    final boolean open;
    final boolean buggy;
    final int lengthMs;
    boolean hadBlackout;

    private final Scene scene;
    private final SplittableRandom random;
    private final int faults;
    private final boolean allowsPause;
    private final int ticks;
    private final boolean rewinds;
    private final boolean answers;
    private final boolean moves;
    private final int stateBytes;
    private final boolean brief;

    /** A brief match lasts five seconds at most, and seldom has a rogue, so that very many can be run. */
    SimMatch(Scene scene, int number, int longestTicks, boolean brief) {
        this.scene = scene;
        this.brief = brief;
        random = scene.random;
        id = "match-" + number;
        faults = random.nextInt(MOST_FAULTS + 1);
        allowsPause = random.nextBoolean();
        buggy = random.nextInt(12) == 0;
        int tickMs =
                List.of(30, 100, 250).get(brief && random.nextInt(4) > 0 ? 1 + random.nextInt(2) : random.nextInt(3));
        ticks = longestTicks > 0 ? longestTicks : (1_000 + random.nextInt(brief ? 4_000 : 12_000)) / tickMs;
        lengthMs = ticks * tickMs;
        GameType.Builder<SimGame, SimGame.Seat> rules = SimGame.rules(scene)
                .name(id)
                .tick(Duration.ofMillis(tickMs))
                // In a fleet, a client may first have to give up on two servers that have died.
                .fillTimeout(Duration.ofSeconds(scene.storage == Storage.DATABASE ? 14 : 4))
                .warning(Duration.ofSeconds(2))
                .allowance(Duration.ofMillis(1_000 + (allowsPause ? 2L * PAUSE_MS : 0) + (long) faults * MS_PER_FAULT))
                .cumulativeAllowance(random.nextInt(4) > 0)
                .maxReconnects(random.nextBoolean() ? 2 * faults : 1_000)
                .maxAppPauses(random.nextBoolean() ? 1 + 2 * faults : 1_000)
                .maxConnectionWarnings(random.nextBoolean() ? 2 * faults : 1_000)
                .abortOnDisconnect(random.nextBoolean())
                .pauseOnAbsence(random.nextInt(4) > 0)
                .endOnLeave(random.nextBoolean());
        rules.equalize(Duration.ofMillis(random.nextInt(3) == 0 ? 150 : 0));
        rewinds = random.nextInt(4) == 0;
        stateBytes = List.of(0, 0, 200, 2_000).get(random.nextInt(brief ? 3 : 4));
        if (rewinds) {
            rules.rewind(Duration.ofMillis(600), Duration.ofMillis(100));
        }
        answers = random.nextInt(3) == 0;
        moves = random.nextInt(4) == 0;
        open = random.nextInt(4) == 0;
        rules.startWithoutNoShows(random.nextBoolean());
        if (open) {
            rules.players(1 + random.nextInt(2), 2 + random.nextInt(4))
                    .open(SimGame::admits, SimGame::onJoined)
                    .endOnLeave(false);
        }
        type = (random.nextInt(4) > 0 ? rules.snapshots(SimGame::save, SimGame::restore) : rules).build();
    }

    void cast() {
        int players = random.nextInt(4) == 0 ? 1 + random.nextInt(5) : 2;
        for (long user = 1; user <= players; user++) {
            cast(ticket(user, players), 0);
        }
        for (long user = 11, last = open ? user + random.nextInt(2 + ticks / 100) + 1 : 0; user <= last; user++) {
            Ticket.Builder ticket = ticket(user, 0);
            cast(random.nextInt(6) == 0 ? ticket.parameter(SimGame.UNWELCOME, "") : ticket, random.nextInt(lengthMs));
        }
        for (long user = 9; user > 7 && random.nextInt(4) == 0; user--) {
            SimUser spectator = newUser(ticket(user, players).spectator());
            users.add(spectator);
            scene.time.after(random.nextInt(lengthMs), spectator::join);
            whilePlaying(spectator, () -> trouble(spectator));
        }
        if (!open && players > 1 && honest.size() == players && faults == 0 && !allowsPause && random.nextBoolean()) {
            scene.time.after(1_500 + random.nextInt(lengthMs), this::blackOut);
        }
    }

    /** The network fails for all players at once, and for longer than any of them could be away alone. */
    private void blackOut() {
        if (honest.stream().allMatch(user -> user.state != null && !user.isDone())) {
            int millis = 6_000 + random.nextInt(10_000);
            scene.note("a blackout of " + id + " for " + millis + " ms");
            hadBlackout = true;
            prompt.clear();
            honest.forEach(user -> user.route.block(millis, true, true));
        }
    }

    private void cast(Ticket.Builder ticket, int lateMs) {
        SimUser player = newUser(ticket.expiresAt(Instant.ofEpochMilli(scene.time.epochMillis() + lateMs + 300_000)));
        users.add(player);
        if (open && random.nextInt(3) == 0) {
            arrive(player, lateMs);
            dropOut(player);
        } else if (random.nextInt(brief ? 40 : 5) == 0) {
            misbehave(player, Rogue.values()[random.nextInt(Rogue.values().length)], lateMs);
        } else {
            behave(player, lateMs);
        }
    }

    /** The player leaves an open match, and may come back on a new ticket. */
    private void dropOut(SimUser player) {
        player.every(200 + random.nextInt(3_000), () -> {
            if (player.state != null) {
                player.forfeit();
            }
        });
        if (random.nextBoolean() && !player.ticket.getParameters().containsKey(SimGame.RETURNING)) {
            comeBack(player);
        }
    }

    private void comeBack(SimUser leaver) {
        scene.time.after(300, () -> {
            if (leaver.over != null && leaver.over.matchContinues()) {
                superseded.add(leaver);
                cast(ticket(leaver.ticket.getUserId(), 0).parameter(SimGame.RETURNING, ""), 0);
            } else if (!leaver.isDone()) {
                comeBack(leaver);
            }
        });
    }

    private Ticket.Builder ticket(long user, int players) {
        Ticket.Builder ticket =
                scene.ticket(id, user, players).gameType(id).parameter(SimGame.TICKS, Integer.toString(ticks));
        ticket.parameter(SimGame.STATE_BYTES, Integer.toString(stateBytes));
        if (rewinds) {
            ticket.parameter(SimGame.REWINDS, "");
        }
        if (answers) {
            ticket.parameter(SimGame.ANSWERS, "");
        }
        if (moves) {
            ticket.parameter(SimGame.MOVES, "");
        }
        return buggy ? ticket.parameter(SimGame.BUGGY, "") : ticket;
    }

    private SimUser newUser(Ticket.Builder ticket) {
        PlainUser.Style style = PlainUser.Style.values()[random.nextInt(scene.host.hasTls ? 0 : 1, 3)];
        SimUser user = random.nextInt(3) > 0 ? scene.shipped(ticket) : scene.plain(ticket, style);
        user.route.oneWayMs = 2 + random.nextInt(100);
        user.route.jitterMs = random.nextInt(30);
        user.route.loss = List.of(0.0, 0.02, 0.1).get(random.nextInt(3));
        user.route.duplication = random.nextInt(4) == 0 ? 0.1 : 0;
        return user;
    }

    private void arrive(SimUser player, int lateMs) {
        scene.time.after(lateMs + random.nextInt(800), () -> {
            player.join();
            player.every(60 + random.nextInt(400), player::act);
            if (moves && player instanceof ShippedUser shipped) {
                player.every(100 + random.nextInt(300), shipped::move);
            }
        });
    }

    private void behave(SimUser player, int lateMs) {
        honest.add(player);
        if (player instanceof ShippedUser shipped) {
            shipped.tracksInputs = random.nextBoolean();
            shipped.asks = answers && random.nextInt(4) > 0;
        }
        prompt.add(player);
        arrive(player, lateMs);
        for (int fault = random.nextInt(faults + 1); fault > 0; fault--) {
            whilePlaying(player, () -> trouble(player));
        }
        // Without resume, an AppResumed that a drop swallows is made up for by the reconnect.
        if (allowsPause && random.nextInt(3) == 0) {
            whilePlaying(player, () -> {
                player.setPaused(true);
                player.process.after(random.nextInt(PAUSE_MS), () -> player.setPaused(false));
            });
        }
    }

    /** One fault of the user's own network or device, of four seconds at most. */
    private void trouble(SimUser user) {
        int millis = random.nextInt(4_000);
        int kind = random.nextInt(9);
        scene.note("fault " + kind + " for " + millis + " ms of " + user);
        switch (kind) {
            case 0 -> user.route.cut(true, true);
            case 1 -> user.route.cut(random.nextBoolean(), random.nextBoolean());
            case 2 -> user.route.block(millis, true, true);
            case 3 -> user.reconnect();
            case 4 -> {
                user.route.nextConnectionLateMs = millis;
                user.reconnect();
            }
            case 5 -> user.process.stall(millis);
            case 6 -> {
                user.route.datagramPort++;
                user.route.cut(random.nextBoolean(), random.nextBoolean());
            }
            case 7 -> {
                user.route.largestDatagramUp =
                        List.of(0, 100, Integer.MAX_VALUE).get(random.nextInt(3));
                user.route.largestDatagramDown =
                        List.of(0, 100, Integer.MAX_VALUE).get(random.nextInt(3));
                prompt.remove(user);
            }
            default -> {
                user.route.block(millis, random.nextBoolean(), true);
                prompt.remove(user);
            }
        }
    }

    private void misbehave(SimUser player, Rogue role, int lateMs) {
        scene.note(player + " is a " + role);
        if (role == Rogue.NO_SHOW) {
            player.gone = true;
            noShows.add(player);
            return;
        }
        arrive(player, lateMs);
        whilePlaying(player, () -> {
            switch (role) {
                case QUITTER -> player.forfeit();
                case VANISHER -> player.vanish(random.nextBoolean());
                case FLICKERER ->
                    player.every(flickerMs(), () -> {
                        player.setPaused(!player.paused);
                        player.sendNote();
                    });
                case RECONNECTER -> player.every(300 + random.nextInt(1_000), player::reconnect);
                case FLOODER ->
                    player.every(
                            500,
                            () -> IntStream.range(0, 300).forEach(i -> player.send(Messages.note(SimGame.BUSYWORK))));
                case POISONER ->
                    player.send(Messages.note(random.nextBoolean() ? SimGame.POISON : SimGame.LATE_POISON));
                case MUMBLER -> player.every(200, () -> player.send(Messages.withOpcode(999)));
                default -> player.every(2_000, () -> trouble(player));
            }
        });
        // Nobody keeps it up for ever.
        scene.time.after(lateMs + lengthMs + (brief ? 2_000L : 60_000L), () -> {
            if (!player.isDone()) {
                player.vanish(true);
            }
        });
    }

    /** Only a slow flicker counts as many pauses. */
    private int flickerMs() {
        int millis = random.nextInt(300);
        return millis + (millis % 3 == 0 ? 1_050 : 20);
    }

    /** At some moment of the match, if the user is still in it then. */
    private void whilePlaying(SimUser user, Runnable action) {
        user.process.after(random.nextInt(lengthMs + 1_000), () -> once(user, action));
    }

    private void once(SimUser user, Runnable action) {
        if (user.state == null && !user.isDone()) {
            user.process.after(500, () -> once(user, action));
        } else if (!user.isDone()) {
            action.run();
        }
    }
}
