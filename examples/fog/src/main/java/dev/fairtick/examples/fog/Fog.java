package dev.fairtick.examples.fog;

import dev.fairtick.examples.fog.messages.Gem;
import dev.fairtick.examples.fog.messages.Step;
import dev.fairtick.examples.fog.messages.Unit;
import dev.fairtick.examples.fog.messages.View;
import dev.fairtick.game.Bot;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Two against two. Each team collects gems, and sees only what is near its scouts. */
public final class Fog extends Game<Fog.Scout> {
    static final int WIDTH = 800;
    static final int HEIGHT = 600;
    static final int SIGHT = 150;
    private static final int SPEED = 6;
    private static final int REACH = 16;
    private static final int GEMS = 10;
    private static final int RATE = 20;
    private static final Duration LENGTH = Duration.ofMinutes(2);

    public static final GameType<Fog> TYPE = GameType.builder(Fog::new, Scout::new)
            .name("fog")
            .realTime(RATE)
            .teams(2, 2)
            .maxDuration(LENGTH)
            .oldestClient(1)
            .onStep(Step.class, Scout::step)
            .teamView(View.class, Fog::view)
            .spectatorView(View.class, Duration.ofSeconds(10), (fog, out) -> fog.view(0, out))
            .bots(View.class, Fog::playBot)
            .build();

    record Spot(int x, int y) {
        double distanceTo(Spot other) {
            return StrictMath.hypot(x - other.x, y - other.y);
        }
    }

    static final class Scout extends Player<Fog> {
        Spot spot = new Spot(0, 0);

        @Override
        protected void start() {
            spot = new Spot(getTeam() == 1 ? 60 : WIDTH - 60, 120 * (getSeat() + 1));
        }

        void step(Step step) {
            spot = new Spot(
                    Math.max(0, Math.min(WIDTH, spot.x + SPEED * Integer.signum(step.dx()))),
                    Math.max(0, Math.min(HEIGHT, spot.y + SPEED * Integer.signum(step.dy()))));
            getGame().gems.replaceAll(gem -> gem.distanceTo(spot) > REACH ? gem : collect());
        }

        /** Returns where the next gem lies. */
        private Spot collect() {
            setScore(getScore() + 1);
            return getGame().anywhere();
        }
    }

    final List<Spot> gems = new ArrayList<>();

    @Override
    protected void start() {
        IntStream.range(0, GEMS).forEach(gem -> gems.add(anywhere()));
    }

    /** Team 0 is the spectators', who see everything. */
    private MessageBuilder view(int team, MessageBuilder out) {
        List<Scout> scouts =
                getPlayers().stream().filter(scout -> sees(team, scout.spot)).toList();
        View.startUnitsVector(out, scouts.size());
        scouts.forEach(scout -> Unit.createUnit(
                out, (short) scout.spot.x, (short) scout.spot.y, (short) scout.getSeat(), (short) scout.getTeam()));
        int units = out.endVector();
        List<Spot> seen = gems.stream().filter(gem -> sees(team, gem)).toList();
        View.startGemsVector(out, seen.size());
        seen.forEach(gem -> Gem.createGem(out, (short) gem.x, (short) gem.y));
        short secondsLeft = (short) (LENGTH.toSeconds() - getGameTickCounter() / RATE);
        return View.of(out, secondsLeft, scoreOf(1), scoreOf(2), units, out.endVector());
    }

    private boolean sees(int team, Spot spot) {
        return team == 0
                || getPlayers().stream()
                        .anyMatch(scout -> scout.getTeam() == team && scout.spot.distanceTo(spot) <= SIGHT);
    }

    private short scoreOf(int team) {
        return (short) getPlayers().stream()
                .filter(scout -> scout.getTeam() == team)
                .mapToInt(Scout::getScore)
                .sum();
    }

    private Spot anywhere() {
        return new Spot(getFairRandom().nextInt(WIDTH), getFairRandom().nextInt(HEIGHT));
    }

    /** It goes for the nearest gem that its team can see, and otherwise explores. */
    private static void playBot(Bot bot, View view) {
        Unit self = IntStream.range(0, view.unitsLength())
                .mapToObj(view::units)
                .filter(unit -> unit.seat() == bot.getSeat())
                .findAny()
                .orElseThrow();
        Spot here = new Spot(self.x(), self.y());
        Spot[] goal = bot.getMemory(() -> new Spot[] {here});
        if (goal[0].distanceTo(here) < REACH) {
            goal[0] = new Spot(bot.getRandom().nextInt(WIDTH), bot.getRandom().nextInt(HEIGHT));
        }
        Spot to = IntStream.range(0, view.gemsLength())
                .mapToObj(i -> new Spot(view.gems(i).x(), view.gems(i).y()))
                .min(Comparator.comparingDouble(here::distanceTo))
                .orElse(goal[0]);
        bot.send(Step.of(bot.getBuilder(), (byte) Integer.signum((to.x - here.x) / SPEED), (byte)
                Integer.signum((to.y - here.y) / SPEED)));
    }
}
