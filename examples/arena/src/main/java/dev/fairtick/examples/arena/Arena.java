package dev.fairtick.examples.arena;

import com.google.flatbuffers.Table;
import dev.fairtick.examples.arena.messages.ArenaState;
import dev.fairtick.examples.arena.messages.GemView;
import dev.fairtick.examples.arena.messages.Grab;
import dev.fairtick.examples.arena.messages.Move;
import dev.fairtick.examples.arena.messages.RunnerView;
import dev.fairtick.examples.arena.messages.Steer;
import dev.fairtick.examples.arena.messages.Zap;
import dev.fairtick.game.ConnectionStatus;
import dev.fairtick.game.FairRandom;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.MessageHandler;
import dev.fairtick.game.Scorecard;
import dev.fairtick.protocol.Chat;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Two to eight runners collect gems against the clock, and can drop in. The parameter "seconds" sets the
 * length.
 */
public final class Arena extends Game<Runner> {
    /** How far behind the newest state the page draws the others. */
    private static final Duration DRAW_DELAY = Duration.ofMillis(60);

    public static final GameType<Arena> TYPE =
            rules().name("arena").equalize(Duration.ofMillis(150)).build();

    /** For a visitor who wants to feel the difference. */
    public static final GameType<Arena> UNEQUALIZED =
            rules().name("arena-unequalized").build();

    /** The ticket's parameter that allows zaps. A recording without it may have no rewind, and must still replay. */
    static final String ZAPS = "zaps";

    /** The ticket's parameter of a runner who gives way to a person. */
    static final String BOT = "bot";

    /** The ticket's parameter of a match whose host sends another bot when it is asked, as {@link #BOT}. */
    static final String REFILLS = "refills";

    /** Bots make the runners up to this many. */
    static final int CROWD = 4;

    static final int MOST_RUNNERS = 8;

    /** The host's message that has a match end within five seconds. Recordings have it, so it must keep its effect. */
    static final String WRAP_UP = "wrap-up";

    static final int WIDTH = 960;
    static final int HEIGHT = 600;
    static final int MARGIN = 60;

    private static final int MOST_GEMS = 9;

    final List<Gem> gems = new ArrayList<>();

    private final MessageBuilder out = new MessageBuilder();
    private int gemsSpawned;
    private int lastGameTick;
    private @Nullable Zaps zaps;

    private static GameType.Builder<Arena, Runner> rules() {
        return GameType.builder(Arena::new, Runner::new)
                .players(1, MOST_RUNNERS)
                .open(Arena::admits, Arena::onJoined)
                .tick(Duration.ofMillis(30))
                .rewind(Duration.ofMillis(500), DRAW_DELAY)
                .allowance(Duration.ofSeconds(30))
                .on(Steer.class, checked(Runner::canSteer, Runner::steer))
                .on(Move.class, checked(Runner::canMove, Runner::move))
                .on(
                        Grab.class,
                        checked(
                                Arena::canGrab,
                                (runner, grab) -> runner.getGame().grab(runner, grab.gemId())))
                .on(Zap.class, (runner, zap) -> runner.getGame().zap(runner, zap))
                .on(Chat.class, Runner::say)
                .alsoInPauses(Chat.class)
                .replaceable(ArenaState.class);
    }

    /** What the check turns down shows as refused in the console, so support can tell it from what came too late. */
    private static <M extends Table> MessageHandler<Runner, M> checked(
            BiPredicate<Runner, M> check, BiConsumer<Runner, M> action) {
        return new MessageHandler<>() {
            @Override
            public boolean validate(Runner runner, M message) {
                return check.test(runner, message);
            }

            @Override
            public void on(Runner runner, M message) {
                action.accept(runner, message);
            }
        };
    }

    private static boolean canGrab(Runner runner, Grab grab) {
        return runner.getGame().gems.stream().noneMatch(gem -> gem.id() == grab.gemId() && !runner.reaches(gem));
    }

    @Override
    protected void start() {
        lastGameTick =
                toTicks(Duration.ofSeconds(Integer.parseInt(getGameParameters().getOrDefault("seconds", "60"))));
        IntStream.range(0, MOST_GEMS).forEach(i -> spawnGem());
        every(toTicks(Duration.ofMillis(450)), this::spawnGem);
        zaps = getGameParameters().containsKey(ZAPS) ? new Zaps(this) : null;
        // A match from a queue begins with people alone.
        if (getPlayers().get(0).getGameParameters().containsKey("lobby.queue")) {
            IntStream.range(getPlayers().size(), CROWD).forEach(seat -> askForBot());
        }
    }

    @Override
    protected void process() {
        if (getGameTickCounter() >= lastGameTick) {
            setCompleted();
        }
    }

    @Override
    protected void onPlayerLeft(Runner runner) {
        boolean refills = getGameParameters().containsKey(REFILLS);
        if (playing().stream().allMatch(Runner::isHouseBot) || (playing().size() < 2 && !refills)) {
            setCompleted();
        } else if (refills && playing().size() < CROWD) {
            askForBot();
        }
    }

    @Override
    protected void onGameOver() {
        int best = playing().stream().mapToInt(Runner::getScore).max().orElse(0);
        Scorecard.of(this)
                .setWinners(playing().stream()
                        .filter(runner -> runner.getScore() == best)
                        .toList());
    }

    @Override
    protected String onHostMessage(String message) {
        if (message.equals(WRAP_UP)) {
            lastGameTick = Math.min(lastGameTick, getGameTickCounter() + toTicks(Duration.ofSeconds(5)));
        }
        return (lastGameTick - getGameTickCounter()) + " ticks left";
    }

    @Override
    protected void broadcast() {
        if (zaps != null) {
            zaps.remember();
        }
        List<Runner> playing = playing();
        ArenaState.startRunnersVector(out, playing.size());
        // A vector of structs is built from its end.
        for (int i = playing.size() - 1; i >= 0; i--) {
            Runner runner = playing.get(i);
            boolean away = runner.isPaused() || runner.getConnectionStatus() != ConnectionStatus.NORMAL;
            RunnerView.createRunnerView(
                    out,
                    runner.getUserId(),
                    (short) runner.x,
                    (short) runner.y,
                    (short) runner.getScore(),
                    (byte) runner.saying,
                    away);
        }
        int runners = out.endVector();
        ArenaState.startGemsVector(out, gems.size());
        gems.forEach(
                gem -> GemView.createGemView(out, gem.id(), (short) gem.x(), (short) gem.y(), (short) gem.value()));
        int gemViews = out.endVector();
        writeToAll(ArenaState.of(
                out, getTickCounter(), lastGameTick - getGameTickCounter(), isGamePaused(), runners, gemViews));
    }

    private void askForBot() {
        askHost(BOT, sent -> {}, failure -> {});
    }

    private boolean admits(Runner applicant) {
        return !applicant.isHouseBot() || playing().size() < CROWD;
    }

    /** Each tick's broadcast has the whole state, so the newcomer needs no message of their own. */
    private void onJoined(Runner newcomer) {
        if (zaps != null) {
            zaps.forget(getPlayers().indexOf(newcomer));
        }
        if (playing().size() > CROWD) {
            playing().stream()
                    .filter(Runner::isHouseBot)
                    .min(Comparator.comparingInt(Runner::getScore))
                    .ifPresent(Runner::forfeit);
        }
    }

    /** Of several who grab in one tick, the first in the fair order gets the gem. */
    private void grab(Runner runner, int gemId) {
        for (Gem gem : gems) {
            if (gem.id() == gemId) {
                runner.setScore(runner.getScore() + gem.value());
                Scorecard.of(this).add(runner, "gems", 1);
                gems.remove(gem);
                return;
            }
        }
    }

    private void zap(Runner shooter, Zap zap) {
        if (zaps != null) {
            zaps.judge(shooter, zap);
        }
    }

    private void spawnGem() {
        if (gems.size() < MOST_GEMS) {
            FairRandom random = getFairRandom();
            gems.add(new Gem(
                    ++gemsSpawned,
                    random.nextInt(MARGIN, WIDTH - MARGIN),
                    random.nextInt(MARGIN, HEIGHT - MARGIN),
                    random.nextInt(6) == 0 ? 5 : 1));
        }
    }

    private List<Runner> playing() {
        return getPlayers().stream().filter(runner -> !runner.hasLeft()).toList();
    }
}
