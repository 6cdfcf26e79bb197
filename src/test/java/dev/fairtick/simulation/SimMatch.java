package dev.fairtick.simulation;

import dev.fairtick.auth.Ticket;
import dev.fairtick.game.GameType;
import dev.fairtick.simulation.Fault.Rogue;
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
    private static final int LONG_TICKS = 3_000;
    private static final int PAUSE_MS = 1_500;

    /** What a match is for. All but the first two have no bug and no rogue by chance, which would end them too soon. */
    enum Role {
        ORDINARY,
        /** It has very many ticks. */
        LONG,
        /** It lasts for two snapshots, in long ticks, which are cheap. */
        ENDURING,
        /** It equalises links that have neither faults nor jitter. */
        STEADY,
        /** Its players come well apart, and its long tick leaves a gap before tick 0. */
        AMBUSHED,
        /** The same, and its rules have room for the drop that its ambush adds. */
        AMBUSHED_BY_A_DROP,
        WITH_STUFFER,
        WITH_HOARDER,
        /** In these two, the rules leave time for a rogue to run out of warnings or of pauses. */
        WITH_VANISHER,
        WITH_FLICKERER,
        ONLY_SPECTATORS
    }

    final Role role;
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

    /** Whether an ambush has kept all its users away for longer than any match waits. */
    boolean stayedAway;

    final int lengthMs;
    final int tickMs;
    /** The longest that equalising may hold input. */
    final int capMs;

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
    private final boolean byChance;

    /** A brief match lasts five seconds at most, and seldom has a rogue, so that very many can be run. */
    SimMatch(Scene scene, int number, Role role, boolean brief) {
        this.role = role;
        byChance = role == Role.ORDINARY || role == Role.LONG;
        this.scene = scene;
        this.brief = brief;
        random = scene.random;
        id = "match-" + number;
        boolean isStrict = role == Role.WITH_VANISHER || role == Role.WITH_FLICKERER;
        faults = role == Role.STEADY || isStrict ? 0 : random.nextInt(MOST_FAULTS + 1);
        allowsPause = role != Role.STEADY && random.nextBoolean();
        buggy = byChance && random.nextInt(8) == 0;
        tickMs = anyTickMs();
        ticks = role == Role.LONG ? LONG_TICKS : anyLengthMs() / tickMs;
        lengthMs = ticks * tickMs;
        int allowed = faults + (role == Role.AMBUSHED_BY_A_DROP || isStrict ? 1 : 0);
        GameType.Builder<SimGame, SimGame.Seat> rules = SimGame.rules(scene)
                .name(id)
                .tick(Duration.ofMillis(tickMs))
                // In a fleet, a client may first have to give up on two servers that have died.
                .fillTimeout(Duration.ofSeconds(scene.storage == Storage.DATABASE ? 14 : 4))
                .warning(Duration.ofSeconds(2))
                .allowance(Duration.ofMillis(1_000 + (allowsPause ? 2L * PAUSE_MS : 0) + (long) allowed * MS_PER_FAULT))
                .cumulativeAllowance(random.nextInt(4) > 0)
                .maxReconnects(random.nextBoolean() ? 2 * allowed : 1_000)
                .maxAppPauses(random.nextBoolean() || isStrict ? 1 + 2 * faults : 1_000)
                .maxConnectionWarnings(random.nextBoolean() || isStrict ? 2 * faults : 1_000)
                .abortOnDisconnect(random.nextBoolean())
                .pauseOnAbsence(random.nextInt(4) > 0)
                .endOnLeave(random.nextBoolean());
        capMs = role == Role.STEADY || random.nextInt(3) == 0 ? scene.any(List.of(60, 150)) : 0;
        rules.equalize(Duration.ofMillis(capMs));
        rewinds = random.nextInt(4) == 0;
        stateBytes = List.of(0, 0, 200, 2_000).get(random.nextInt(brief ? 3 : 4));
        if (rewinds) {
            rules.rewind(Duration.ofMillis(600), Duration.ofMillis(100));
        }
        answers = random.nextInt(3) == 0;
        moves = random.nextInt(4) == 0;
        open = (byChance || role == Role.ENDURING) && random.nextInt(3) == 0;
        rules.startWithoutNoShows(random.nextBoolean());
        if (open) {
            rules.players(1 + random.nextInt(2), 2 + random.nextInt(4))
                    .open(SimGame::admits, SimGame::onJoined)
                    .endOnLeave(false);
        }
        boolean saves = role == Role.ENDURING || random.nextInt(4) > 0;
        type = (saves ? rules.snapshots(SimGame::save, SimGame::restore) : rules).build();
    }

    private int anyTickMs() {
        return switch (role) {
            case ENDURING -> 500;
            case STEADY -> 30;
            case AMBUSHED, AMBUSHED_BY_A_DROP, WITH_STUFFER -> 250;
            default -> scene.any(brief && random.nextInt(4) > 0 ? List.of(100, 250) : List.of(30, 100, 250));
        };
    }

    private int anyLengthMs() {
        return switch (role) {
            case ENDURING -> random.nextInt(66_000, 80_000);
            case STEADY -> brief ? 5_000 : 9_000;
            default -> random.nextInt(byChance ? 1_000 : 3_000, brief ? 5_000 : 13_000);
        };
    }

    void cast() {
        switch (role) {
            case STEADY -> castSteadyPlayers();
            case ONLY_SPECTATORS -> castOnlySpectators();
            case AMBUSHED, AMBUSHED_BY_A_DROP -> {
                int lateMs = random.nextInt(4_000);
                cast(ticket(1, 2), lateMs);
                cast(ticket(2, 2), lateMs + 1_000);
            }
            default -> castByChance();
        }
    }

    private void castSteadyPlayers() {
        for (int user = 1, players = random.nextInt(2, 5); user <= players; user++) {
            SimUser player = scene.shipped(ticket(user, players));
            player.route.oneWayMs = random.nextInt(2, 120);
            users.add(player);
            behave(player, 0);
        }
    }

    /** Their tickets run out, which ends the wait for a player. */
    private void castOnlySpectators() {
        scene.note(Fault.Match.ONLY_SPECTATORS, "come to " + id);
        Instant expiry = Instant.ofEpochMilli(scene.time.epochMillis() + SimClock.MOST_OFFSET_MS + lengthMs);
        for (long user = 9, last = user - random.nextInt(2); user >= last; user--) {
            SimUser spectator = newUser(ticket(user, 2).spectator().expiresAt(expiry));
            users.add(spectator);
            scene.time.after(random.nextInt(2_000), spectator::join);
        }
    }

    private void castByChance() {
        if (buggy) {
            scene.note(Fault.Match.BUGGY_GAME, "in " + id);
        }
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
        // A bug may put a player out before the silence shows, and the loss of one link alone is its player's own.
        boolean staysFull = !open && !buggy && honest.size() == players;
        if (staysFull && players > 1 && faults == 0 && !allowsPause && random.nextBoolean()) {
            scene.time.after(1_500 + random.nextInt(lengthMs), this::blackOut);
        }
    }

    /** The network fails for all players at once, and for longer than any of them could be away alone. */
    private void blackOut() {
        if (honest.stream().allMatch(user -> user.state != null && !user.isDone())) {
            int millis = 6_000 + random.nextInt(10_000);
            scene.note(Fault.Match.BLACKOUT, "of " + id + " for " + millis + " ms");
            prompt.clear();
            honest.forEach(user -> user.route.block(millis, true, true));
        }
    }

    private void cast(Ticket.Builder ticket, int lateMs) {
        SimUser player = newUser(ticket.expiresAt(Instant.ofEpochMilli(scene.time.epochMillis() + lateMs + 300_000)));
        users.add(player);
        if (users.size() == 1 && (role == Role.WITH_STUFFER || role == Role.WITH_HOARDER)) {
            misbehave(player, role == Role.WITH_STUFFER ? Rogue.STUFFER : Rogue.HOARDER, lateMs);
        } else if (users.size() == 1 && (role == Role.WITH_VANISHER || role == Role.WITH_FLICKERER)) {
            misbehave(player, role == Role.WITH_VANISHER ? Rogue.VANISHER : Rogue.FLICKERER, lateMs);
        } else if (open && (byChance || users.size() > 1) && random.nextInt(3) == 0) {
            arrive(player, lateMs);
            dropOut(player);
        } else if (byChance && random.nextInt(brief ? 8 : 4) == 0) {
            misbehave(player, scene.any(Rogue.values()), lateMs);
        } else {
            behave(player, lateMs);
        }
    }

    /** The player leaves an open match, and may come back on a new ticket. */
    private void dropOut(SimUser player) {
        player.every(200 + random.nextInt(3_000), () -> {
            if (player.state != null) {
                scene.note(Fault.Match.DROP_OUT, "of " + player);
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
                scene.note(Fault.Match.COME_BACK, "of " + leaver);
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
            player.every((60 + random.nextInt(400)) * (role == Role.ENDURING ? 3 : 1), player::act);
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
                scene.note(Fault.Match.APP_PAUSE, "of " + player);
                player.setPaused(true);
                player.process.after(random.nextInt(PAUSE_MS), () -> player.setPaused(false));
            });
        }
    }

    /** One fault of the user's own network or device, of four seconds at most. */
    private void trouble(SimUser user) {
        int millis = random.nextInt(4_000);
        Fault.User kind = scene.any(Fault.User.values());
        scene.note(kind, "for " + millis + " ms of " + user);

        switch (kind) {
            case CUT -> user.route.cut(true, true);
            case UNNOTICED_CUT -> {
                boolean oneLearns = random.nextInt(3) > 0;
                boolean isClient = random.nextBoolean();
                user.route.cut(oneLearns && isClient, oneLearns && !isClient);
            }
            case BLOCKED -> user.route.block(millis, true, true);
            case RECONNECT -> user.reconnect();
            case LATE_RECONNECT -> {
                user.route.nextConnectionLateMs = millis;
                user.reconnect();
            }
            case FROZEN -> user.process.stall(millis);
            case NEW_PORT -> {
                user.route.datagramPort++;
                user.route.cut(random.nextBoolean(), random.nextBoolean());
            }
            case FIREWALL -> {
                user.route.largestDatagramUp =
                        List.of(0, 100, Integer.MAX_VALUE).get(random.nextInt(3));
                user.route.largestDatagramDown =
                        List.of(0, 100, Integer.MAX_VALUE).get(random.nextInt(3));
                prompt.remove(user);
            }
            case BLOCKED_DOWNWARD -> {
                user.route.block(millis, false, true);
                prompt.remove(user);
            }
        }
    }

    private void misbehave(SimUser player, Rogue rogue, int lateMs) {
        if (rogue == Rogue.NO_SHOW) {
            scene.note(rogue, "is " + player);
            player.gone = true;
            noShows.add(player);
            return;
        }
        arrive(player, lateMs);
        whilePlaying(player, () -> {
            scene.note(rogue, "is " + player);
            switch (rogue) {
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
                case ON_A_TRAIN -> player.every(2_000, () -> trouble(player));
                case STUFFER ->
                    IntStream.range(0, 10).forEach(i -> player.send(Messages.note(SimGame.BALLAST, SimGame.PAGE)));
                case HOARDER -> {
                    player.route.block(3_000, false, true);
                    player.send(Messages.note(SimGame.HOARD));
                }
                case NO_SHOW -> throw new AssertionError("it never plays");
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
        return millis + (millis % 3 == 0 || role == Role.WITH_FLICKERER ? 1_050 : 20);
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
