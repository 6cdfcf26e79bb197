package dev.fairtick.game;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.spi.GameDriver;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Check;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Joins a studio's objects to one match, and turns the engine's calls into their hooks. */
final class RunningGame<G extends Game<P>, P extends Player<G>> implements GameDriver {
    private static final int MOST_OPEN_QUESTIONS = 64;

    final GameType<G> type;
    final MatchPort port;
    final G game;
    final List<P> players;
    final MessageWriter writer;
    final FairRandom fairRandom;
    final Timers timers;
    final Turns<P> turns;

    private final List<Route<P, ?>> routes;
    private final Table[] views;
    private final PassthroughBudget passthroughBudget;
    private final Map<Integer, Question> questions = new HashMap<>();
    private int questionsAsked;
    private @Nullable Random cosmeticRandom;
    private @Nullable Table handled;
    private int handledLength;

    private record Question(Consumer<String> onAnswer, Consumer<String> onFailure) {}

    RunningGame(
            GameType<G> type, MatchPort port, Supplier<G> newGame, Supplier<P> newPlayer, List<Route<P, ?>> routes) {
        this.type = type;
        this.port = port;
        this.routes = routes;
        views = routes.stream().map(route -> route.type().newView()).toArray(Table[]::new);
        writer = new MessageWriter(port);
        fairRandom = new FairRandom(port, RandomStream.GAME);
        timers = new Timers(port);
        passthroughBudget = new PassthroughBudget(port);
        game = newGame.get();
        turns = new Turns<>(game);
        List<P> seated = new ArrayList<>();
        while (seated.size() < port.seats().size()) {
            seated.add(newPlayer.get());
        }
        players = List.copyOf(seated);
    }

    @Override
    public Object game() {
        return game;
    }

    @Override
    public void start() {
        game.join(this);
        for (int seat = 0; seat < players.size(); seat++) {
            players.get(seat).join(this, seat);
        }
        game.start();
        players.forEach(Player::start);
    }

    @Override
    public boolean input(int seat, int route, ByteBuffer message) {
        P player = players.get(seat);
        handled = views[route];
        handledLength = message.limit();
        boolean taken = routes.get(route).dispatch(player, turns.isTurnOf(player), views[route], message);
        handled = null;
        return taken;
    }

    @Override
    public void reconnect(int seat) {
        players.get(seat).reconnect();
    }

    @Override
    public void playerLeft(int seat) {
        turns.skipIfCurrent(players.get(seat));
        game.onPlayerLeft(players.get(seat));
    }

    @Override
    public void spectatorJoined() {
        game.onSpectatorJoined();
    }

    @Override
    public String hostMessage(String text) {
        return Objects.requireNonNull(game.onHostMessage(text), "onHostMessage returned null");
    }

    @Override
    public void answer(int question, boolean succeeded, String text) {
        Question asked = questions.remove(question);
        if (asked != null) {
            (succeeded ? asked.onAnswer() : asked.onFailure()).accept(text);
        }
    }

    @Override
    public void update(int[] seatOrder) {
        if (!port.isPaused()) {
            timers.fireDue();
            if (!port.isCompleted()) {
                turns.checkClock();
            }
        }
        for (int seat : seatOrder) {
            P player = players.get(seat);
            if (!port.isCompleted() && !player.hasLeft()) {
                player.process();
            }
        }
        if (!port.isCompleted()) {
            game.process();
        }
    }

    @Override
    public void broadcast() {
        game.broadcast();
    }

    @Override
    public void gameOver() {
        game.onGameOver();
    }

    boolean passthrough(int sender, Table message) {
        port.requireHook("passthrough");
        if (message != handled) {
            throw new IllegalArgumentException("passthrough takes only the message that a handler is handling now");
        }
        boolean affordable = passthroughBudget.spend(sender, handledLength);
        if (affordable) {
            writer.toAllBut(sender, message.getByteBuffer().array(), 0, handledLength);
        }
        return affordable;
    }

    void ask(String text, Consumer<String> onAnswer, Consumer<String> onFailure) {
        port.requireHook("askHost");
        Check.range("A question's length", text.length(), 0, Settings.MAX_HOST_TEXT_CHARS);
        if (questions.size() >= MOST_OPEN_QUESTIONS) {
            throw new IllegalStateException("A match can have " + MOST_OPEN_QUESTIONS + " questions open: await some");
        }
        questions.put(
                questionsAsked, new Question(Objects.requireNonNull(onAnswer), Objects.requireNonNull(onFailure)));
        port.ask(questionsAsked++, text);
    }

    Random cosmeticRandom() {
        if (cosmeticRandom == null) {
            cosmeticRandom = new CosmeticRandom(port, port.newStream(RandomStream.COSMETIC));
        }
        return cosmeticRandom;
    }

    /** Draws from the match's seed, so that it replays and its output tells nothing of later draws. */
    private static final class CosmeticRandom extends Random {
        private static final long serialVersionUID = 1;

        private final transient MatchPort match;
        private final transient RandomStream stream;

        CosmeticRandom(MatchPort match, RandomStream stream) {
            super(0);
            this.match = match;
            this.stream = stream;
        }

        @Override
        protected int next(int bits) {
            match.requireHook("A random draw");
            return stream.nextWord() >>> (Integer.SIZE - bits);
        }
    }
}
