package $package;

import dev.fairtick.game.Bot;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import java.time.Duration;

/** Two players run for one coin, which moves whenever it is taken. Most coins in a minute wins. */
public final class CoinRush extends Game<CoinRush.Racer> {
    static final int SIZE = 600;
    static final int SPEED = 8;
    static final int REACH = 20;
    static final int POINTS = 1;
    static final int RATE = 20;
    static final Duration LENGTH = Duration.ofMinutes(1);

    public static final GameType<CoinRush> TYPE = GameType.builder(CoinRush::new, Racer::new)
            .name("coin-rush")
            .version("1", 1)
            .realTime(RATE)
            .maxDuration(LENGTH)
            .onStep(Step.class, Racer::step)
            .view(View.class, CoinRush::view)
            .bots(View.class, CoinRush::playBot)
            .build();

    int coinX = SIZE / 2;
    int coinY = SIZE / 2;

    static final class Racer extends Player<CoinRush> {
        int x;
        int y = SIZE / 2;

        @Override
        protected void start() {
            x = getSeat() % 2 == 0 ? SIZE / 6 : SIZE - SIZE / 6;
        }

        /** A client can send any number, so only its sign counts. */
        void step(Step step) {
            x = Math.max(0, Math.min(SIZE, x + SPEED * Integer.signum(step.dx())));
            y = Math.max(0, Math.min(SIZE, y + SPEED * Integer.signum(step.dy())));
            CoinRush game = getGame();
            if (Math.abs(x - game.coinX) <= REACH && Math.abs(y - game.coinY) <= REACH) {
                setScore(getScore() + POINTS);
                game.moveCoin();
            }
        }
    }

    /** The match's own random numbers are the same when it is rebuilt after a crash, or replayed. */
    private void moveCoin() {
        coinX = getFairRandom().nextInt(SIZE);
        coinY = getFairRandom().nextInt(SIZE);
    }

    private MessageBuilder view(Racer viewer, MessageBuilder out) {
        View.startRunnersVector(out, getPlayers().size());
        // A vector is built from its end.
        for (int seat = getPlayers().size() - 1; seat >= 0; seat--) {
            Racer racer = getPlayers().get(seat);
            Runner.createRunner(out, racer.x, racer.y, racer.getScore());
        }
        int runners = out.endVector();
        int secondsLeft = (int) LENGTH.toSeconds() - getGameTickCounter() / RATE;
        return View.of(out, secondsLeft, coinX, coinY, runners);
    }

    /** It heads for the coin, and dawdles enough to be beaten. */
    private static void playBot(Bot bot, View view) {
        Runner self = view.runners(bot.getSeat());
        if (bot.getRandom().nextInt(2) == 0) {
            bot.send(Step.of(bot.getBuilder(), towards(view.coinX(), self.x()), towards(view.coinY(), self.y())));
        }
    }

    private static byte towards(int to, int from) {
        return (byte) Integer.signum((to - from) / SPEED);
    }
}
