package dev.fairtick.game;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.control.RefusalCode;
import dev.fairtick.internal.spi.GameDriver;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Mistakes;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Scrutiny;
import dev.fairtick.internal.spi.SeatPort;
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
    final Seating<P> seating;
    final Responders responders;
    final MessageWriter writer;
    final FairRandom fairRandom;
    final Timers timers;
    final Turns<P> turns;
    final List<History> histories = new ArrayList<>(0);

    private final List<Route<P, ?>> routes;
    private final Table[] views;
    private final PassthroughBudget passthroughBudget;
    private final Quota quota;
    private final Hooks<G, P> hooks;
    private final Map<Integer, Question> questions = new HashMap<>();
    private int questionsAsked;
    private @Nullable CosmeticRandom cosmeticRandom;
    private @Nullable Scorecard scorecard;
    private @Nullable P applicant;
    /** The route of the message that is being handled, or -1. */
    private int handledRoute = -1;

    private record Question(Quota.Account account, Consumer<String> onAnswer, Consumer<String> onFailure) {}

    RunningGame(
            GameType<G> type,
            MatchPort port,
            Supplier<G> newGame,
            Supplier<P> newPlayer,
            List<Route<P, ?>> routes,
            Hooks<G, P> hooks) {
        this.hooks = hooks;
        this.type = type;
        this.port = port;
        this.routes = ReflectedHandler.bind(routes);
        views = routes.stream().map(route -> route.type().newView()).toArray(Table[]::new);
        quota = new Quota(port);
        writer = new MessageWriter(port, quota);
        responders = new Responders(writer);
        fairRandom = new FairRandom(port, RandomStream.GAME);
        timers = new Timers(port, quota);
        passthroughBudget = new PassthroughBudget(port);
        game = newGame.get();
        turns = new Turns<>(game);
        seating = new Seating<>(port, newPlayer);
    }

    @Override
    public Object game() {
        return game;
    }

    @Override
    public void start() {
        game.join(this);
        List<P> players = seating.players();
        for (int seat = 0; seat < players.size(); seat++) {
            players.get(seat).join(this, seat, port.seats().get(seat));
        }
        game.start();
        players.forEach(Player::start);
    }

    @Override
    public boolean input(int seat, int route, ByteBuffer message, long request) {
        P player = playerIn(seat);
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
            if (!quota.beginInput(seat, message.limit())) {
                writer.replyEmpty(seat, request, RefusalCode.UNHANDLED, "");
                return false;
            }
            boolean outOfTurn = routes.get(route).needsTurn() && !turns.isTurnOf(player);
            responders.begin(player, request, outOfTurn ? RefusalCode.OUT_OF_TURN : RefusalCode.INVALID);
            boolean taken = routes.get(route).dispatch(player, outOfTurn, views[route], bytes);
            return responders.answerIfOpen(seat, taken);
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
            responders.end();
            quota.endHook();
        }
    }

    @Override
    public boolean admits(int seat, SeatPort asking) {
        P player = seating.newPlayer();
        player.join(this, seat, asking);
        applicant = hooks.admits().test(game, player) ? player : null;
        return applicant != null;
    }

    @Override
    public void joined(int seat) {
        P newcomer = Objects.requireNonNull(applicant);
        applicant = null;
        seat(seat, newcomer);
        newcomer.start();
        hooks.onJoined().accept(game, newcomer);
    }

    @Override
    public boolean isCrowded() {
        return Quota.isCrowded(timers.pending());
    }

    @Override
    public void reconnect(int seat) {
        playerIn(seat).reconnect();
    }

    @Override
    public void playerLeft(int seat) {
        turns.skipIfCurrent(playerIn(seat));
        game.onPlayerLeft(playerIn(seat));
    }

    @Override
    public void spectatorJoined() {
        game.onSpectatorJoined();
    }

    @Override
    public void greetSpectator(long userId) {
        NewSpectator spectator = new NewSpectator(userId, writer);
        if (hooks.onSpectator() != null) {
            hooks.onSpectator().accept(game, spectator);
        }
        spectator.endHook();
    }

    @Override
    public String hostMessage(String text) {
        return Objects.requireNonNull(game.onHostMessage(text), "onHostMessage returned null");
    }

    @Override
    public void answer(int question, boolean succeeded, String text) {
        Question asked = questions.remove(question);
        if (asked != null) {
            quota.release(asked.account());
            quota.actor = asked.account();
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
            P player = playerIn(seat);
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
        return hooks.snapshots() != null && questions.isEmpty() && timers.areAllFromTickZero();
    }

    @Override
    public void transfer(StateTransfer state) {
        questions.values().forEach(asked -> quota.release(asked.account()));
        questions.clear();
        for (int seat = 0; seat < port.seats().size(); seat++) {
            if (seat == seating.players().size() || !playerIn(seat).holdsSeat()) {
                P newcomer = seating.newPlayer();
                newcomer.join(this, seat, port.seats().get(seat));
                seat(seat, newcomer);
            }
        }
        questionsAsked = state.pass(questionsAsked);
        fairRandom.transfer(state);
        seating.transfer(state);
        cosmeticRandom().transfer(state);
        timers.transfer(state);
        turns.transfer(state);
        quota.transfer(state);
        passthroughBudget.transfer(state);
        histories.forEach(history -> history.transfer(state));
        Objects.requireNonNull(hooks.snapshots()).transfer(game, state);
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
        Quota.Account asker = quota.take(questions.size(), Settings.MAX_OPEN_QUESTIONS, "questions open: await some");
        questions.put(questionsAsked, new Question(asker, onAnswer, onFailure));
        port.ask(questionsAsked++, asker.seat, text);
    }

    CosmeticRandom cosmeticRandom() {
        if (cosmeticRandom == null) {
            cosmeticRandom = new CosmeticRandom(port, port.newStream(RandomStream.COSMETIC));
        }
        return cosmeticRandom;
    }

    Scorecard scorecard() {
        if (scorecard == null) {
            scorecard = new Scorecard(port);
        }
        return scorecard;
    }

    private P playerIn(int seat) {
        return seating.players().get(seat);
    }

    /** Nothing that the seat's last holder has used up counts against the newcomer. */
    private void seat(int seat, P newcomer) {
        P leaver = seating.put(seat, newcomer);
        turns.onJoined(leaver, newcomer);
        quota.onSeated(seat, newcomer.getUserId());
        passthroughBudget.reset(seat);
        for (Route<P, ?> route : routes) {
            if (leaver != null && route.handler() instanceof ReflectedHandler<?, ?> handler) {
                handler.forget(leaver);
            }
        }
    }
}
