package dev.fairtick.game;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.spi.GameDriver;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Mistakes;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Scrutiny;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.util.Check;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Joins a studio's objects to one match, and turns the engine's calls into their hooks. */
final class RunningGame<G extends Game<P>, P extends Player<G>> implements GameDriver {
    private static final byte SPOILED = (byte) 0xDD;

    final GameType<G> type;
    final MatchPort port;
    final G game;
    final List<P> players;
    final MessageWriter writer;
    final FairRandom fairRandom;
    final Timers timers;
    final Turns<P> turns;
    final List<History> histories = new ArrayList<>(0);

    private final List<Route<P, ?>> routes;
    private final Table[] views;
    private final PassthroughBudget passthroughBudget;
    private final Quota quota;
    private final @Nullable SnapshotHooks<G> snapshots;
    private final Map<Integer, Question> questions = new HashMap<>();
    private int questionsAsked;
    private @Nullable CosmeticRandom cosmeticRandom;
    /** The route of the message that is being handled, or -1. */
    private int handledRoute = -1;

    private record Question(int seat, Consumer<String> onAnswer, Consumer<String> onFailure) {}

    RunningGame(
            GameType<G> type,
            MatchPort port,
            Supplier<G> newGame,
            Supplier<P> newPlayer,
            List<Route<P, ?>> routes,
            @Nullable SnapshotHooks<G> snapshots) {
        this.snapshots = snapshots;
        this.type = type;
        this.port = port;
        this.routes = ReflectedHandler.bind(routes);
        views = routes.stream().map(route -> route.type().newView()).toArray(Table[]::new);
        quota = new Quota(port);
        writer = new MessageWriter(port, quota);
        fairRandom = new FairRandom(port, RandomStream.GAME);
        timers = new Timers(port, quota);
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
        handledRoute = route;
        // Under scrutiny each message has a view and bytes of its own, so that one which is kept fails when it is read.
        boolean scrutinised = Scrutiny.current() != null;
        ByteBuffer bytes = scrutinised
                ? ByteBuffer.wrap(message.array().clone())
                        .order(message.order())
                        .limit(message.limit())
                : message;
        if (scrutinised) {
            views[route] = routes.get(route).type().newView();
        }
        try {
            return quota.beginInput(seat, message.limit())
                    && routes.get(route).dispatch(player, turns.isTurnOf(player), views[route], bytes);
        } catch (Throwable thrown) {
            MessageBuilder.noteThrow();
            if (scrutinised && Mistakes.looksLikeKeptMessage(thrown)) {
                port.noteMistake(Mistakes.KEPT_MESSAGE);
            }
            throw thrown;
        } finally {
            if (scrutinised) {
                bytes.limit(0);
                // A buffer from xxxAsByteBuffer() has its own limit, so it can only be spoiled.
                Arrays.fill(bytes.array(), SPOILED);
            }
            handledRoute = -1;
            quota.endHook();
        }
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
            quota.release(asked.seat());
            quota.actor = asked.seat();
            (succeeded ? asked.onAnswer() : asked.onFailure()).accept(text);
            quota.endHook();
        }
    }

    @Override
    public void update(int[] seatOrder) {
        if (!port.isPaused()) {
            timers.fireDue();
            if (!port.isDecided()) {
                turns.checkClock();
            }
        }
        for (int seat : seatOrder) {
            P player = players.get(seat);
            if (!port.isDecided() && !player.hasLeft()) {
                player.process();
            }
        }
        if (!port.isDecided()) {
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

    @Override
    public boolean canSnapshot() {
        return snapshots != null && questions.isEmpty() && timers.areAllFromTickZero();
    }

    @Override
    public void transfer(StateTransfer state) {
        questions.clear();
        questionsAsked = state.pass(questionsAsked);
        fairRandom.transfer(state);
        players.forEach(player -> player.getFairRandom().transfer(state));
        cosmeticRandom().transfer(state);
        timers.transfer(state);
        turns.transfer(state);
        quota.transfer(state);
        passthroughBudget.transfer(state);
        histories.forEach(history -> history.transfer(state));
        Objects.requireNonNull(snapshots).transfer(game, state);
    }

    boolean passthrough(int sender, Table message) {
        port.requireHook("passthrough");
        if (handledRoute < 0 || message != views[handledRoute]) {
            throw new IllegalArgumentException("passthrough takes only the message that a handler is handling now");
        }
        int length = quota.inputBytes;
        // A field that this server cannot check may be one that another player's client reads.
        byte[] known = port.withoutUnknownFields(
                routes.get(handledRoute).type(), message.getByteBuffer().array(), length);
        if (known == null || !passthroughBudget.spend(sender, length)) {
            return false;
        }
        writer.toAllBut(sender, known, 0, length);
        return true;
    }

    void ask(String text, Consumer<String> onAnswer, Consumer<String> onFailure) {
        port.requireHook("askHost");
        if (!quota.playersMayBeTheCause()) {
            Check.range("A question's length", text.length(), 0, Settings.MAX_HOST_TEXT_CHARS);
        }
        Objects.requireNonNull(onAnswer);
        Objects.requireNonNull(onFailure);
        int seat = quota.take(questions.size(), Settings.MAX_OPEN_QUESTIONS, "questions open: await some");
        questions.put(questionsAsked, new Question(seat, onAnswer, onFailure));
        port.ask(questionsAsked++, seat, text);
    }

    CosmeticRandom cosmeticRandom() {
        if (cosmeticRandom == null) {
            cosmeticRandom = new CosmeticRandom(port, port.newStream(RandomStream.COSMETIC));
        }
        return cosmeticRandom;
    }
}
