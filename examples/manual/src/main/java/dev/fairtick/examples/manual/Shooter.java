package dev.fairtick.examples.manual;

import dev.fairtick.examples.manual.messages.Level;
import dev.fairtick.examples.manual.messages.Scene;
import dev.fairtick.examples.manual.messages.Shoot;
import dev.fairtick.examples.manual.messages.Walk;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.Grid;
import dev.fairtick.game.History;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import java.time.Duration;

/** The manual's game of speed. Soldiers come and go on a line, see those who are near, and shoot at them. */
public final class Shooter extends Game<Shooter.Soldier> {
    static final int SEATS = 16;
    static final int SPEED = 5;

    public static final GameType<Shooter> TYPE = GameType.builder(Shooter::new, Soldier::new)
            .name("shooter")
            .realTime(30)
            .players(1, SEATS)
            .open((game, applicant) -> !game.isInLastMinute(), (game, newcomer) -> newcomer.write(game.level()))
            .maxDuration(Duration.ofMinutes(10))
            .equalize(Duration.ofMillis(150))
            .rewind(Duration.ofMillis(400), Duration.ofMillis(60))
            .onStep(Walk.class, (soldier, walk) -> soldier.x += SPEED * Integer.signum(walk.dx()))
            .on(Shoot.class, (soldier, shoot) -> soldier.getGame().shoot(soldier, shoot))
            .view(Scene.class, Shooter::view)
            .build();

    static final class Soldier extends Player<Shooter> {
        float x;

        @Override
        protected void start() {
            x = 100f * getSeat();
        }
    }

    private final MessageBuilder out = new MessageBuilder();
    private final Grid grid = new Grid(160);

    @SuppressWarnings("NullAway.Init")
    private History history;

    @Override
    protected void start() {
        history = new History(this, SEATS);
    }

    @Override
    protected void broadcast() {
        for (Soldier soldier : getPlayers()) {
            history.set(soldier.getSeat(), soldier.x);
            grid.put(soldier.getSeat(), soldier.x, 0);
        }
    }

    private void shoot(Soldier shooter, Shoot shoot) {
        double then = history.tickSeenBy(shooter, shoot.seenTick());
        for (Soldier target : getPlayers()) {
            if (target != shooter
                    && Math.abs(history.get(target.getSeat(), then)
                                    - shoot.aim().x())
                            < 10) {
                shooter.setScore(shooter.getScore() + 1);
            }
        }
    }

    private MessageBuilder view(Soldier soldier, MessageBuilder out) {
        int[] near = grid.near(soldier.x, 0, 320);
        Scene.startOthersVector(out, near.length);
        for (int i = near.length - 1; i >= 0; i--) {
            out.addFloat(getPlayers().get(near[i]).x);
        }
        return Scene.of(out, getTickCounter(), soldier.x, out.endVector());
    }

    private MessageBuilder level() {
        int name = out.createString("ice");
        int walls = Level.createWallsVector(out, new int[] {3, 5});
        return Level.of(out, name, walls);
    }

    private boolean isInLastMinute() {
        return getGameTickCounter() > toTicks(Duration.ofMinutes(9));
    }
}
