package dev.fairtick.game;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.control.RefusalCode;
import dev.fairtick.internal.spi.GameDriver;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.util.Reflection;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Joins a studio's objects to one match, and turns the engine's calls into their hooks. */
final class RunningGame<G extends Game<P>, P extends Player<G>> implements GameDriver {
    private static final ClassValue<Boolean> HAS_TICK_HOOK = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return Reflection.lineageOf(type)
                    .takeWhile(level -> level != Player.class && level != Game.class)
                    .flatMap(level -> Stream.of(level.getDeclaredMethods()))
                    .anyMatch(method -> method.getName().equals("process")
                            || method.getName().equals("broadcast"));
        }
    };

    final MatchPort port;
    final G game;
    final Map<String, String> parameters;
    final MessageWriter writer;
    final FairRandom fairRandom;
    final CosmeticRandom cosmeticRandom;
    final Scorecard scorecard;
    final Timers timers;
    final Turns<P> turns;
    final List<History> histories = new ArrayList<>(0);

    /** By seat. Replaced and never changed, so that a game can keep it, or loop over it while someone joins. */
    List<P> players;

    /** By user, so that nobody gets their draws again by leaving and coming back. */
    private final Map<Long, FairRandom> streams = new TreeMap<>();

    private final Supplier<P> newPlayer;
    private final List<Route<P, ?>> routes;
    /** Each route's latest message. */
    private final Table[] messages;

    /** For each route, 1 once the game has passed one of its messages through. */
    private final int[] forwards;

    private final boolean lenient;
    private final boolean processesPlayers;
    private final PassthroughBudget passthroughBudget;
    private final Quota quota;
    private final Hooks<G, P> hooks;
    private final @Nullable Views<G, P> views;
    private final Map<Integer, Question> questions = new HashMap<>();
    /** A bit for each seat whose holder has had input taken, and so may be the cause if their process hook throws. */
    private long acted;

    /** That hook runs for everyone, so a hang in it need not be its player's doing. */
    private boolean isProcessingPlayer;

    private boolean runsInEveryTick;
    private int questionsAsked;
    private @Nullable P applicant;
    /** The route of the message that is being handled, or -1. */
    private int handledRoute = -1;

    private @Nullable P handledSender;
    private long handledRequest;

    /** The code that a refusal of that message would have. */
    private short refusalCode;

    /** Made only for a handler that asks for it, so that ordinary input allocates nothing. */
    private @Nullable Responder responder;

    private record Question(Quota.Account account, Consumer<String> onAnswer, Consumer<String> onFailure) {}

    RunningGame(
            MatchPort port, Supplier<G> newGame, Supplier<P> newPlayer, List<Route<P, ?>> routes, Hooks<G, P> hooks) {
        this.hooks = hooks;
        this.port = port;
        this.routes = routes;
        messages = routes.stream().map(route -> route.type().newView()).toArray(Table[]::new);
        forwards = new int[messages.length];
        lenient = port.settings.isLenient();
        parameters = new SharedParameters(port);
        quota = new Quota(port);
        writer = new MessageWriter(port, quota);

        fairRandom = new FairRandom(port, RandomStream.GAME);
        cosmeticRandom = new CosmeticRandom(port);
        scorecard = new Scorecard(port, quota);
        timers = new Timers(port, quota);
        passthroughBudget = new PassthroughBudget(port);
        game = newGame.get();
        turns = new Turns<>(game);
        this.newPlayer = newPlayer;
        players =
                List.copyOf(Stream.generate(newPlayer).limit(port.seats.size()).toList());
        views = hooks.views() == null ? null : new Views<>(hooks.views(), port, writer);
        runsInEveryTick = views != null || hasTickHook(game) || players.stream().anyMatch(RunningGame::hasTickHook);
        processesPlayers = port.settings.isOpen() || players.stream().anyMatch(RunningGame::hasTickHook);
    }

    @Override
    public Object game() {
        return game;
    }

    @Override
    public void start() {
        game.join(this);

        for (int seat = 0; seat < players.size(); seat++) {
            players.get(seat).join(this, seat, port.seats.get(seat));
        }
        game.start();
        players.forEach(Player::start);
    }

    @Override
    public boolean input(int seat, long sender, int index, ByteBuffer message, long request, short lateness) {
        P player = players.get(seat);
        Route<P, ?> route = routes.get(index);
        handledRoute = index;
        try {
            if (!quota.beginInput(seat, sender, message.limit()) || !canForward(seat, index, message)) {
                writer.replyEmpty(seat, request, RefusalCode.UNHANDLED, "");
                return false;
            }
            short refusal = lateness != RefusalCode.NONE ? lateness : refusalOf(route, player);
            handledSender = player;
            handledRequest = request;
            refusalCode = refusal == RefusalCode.NONE ? RefusalCode.INVALID : refusal;
            messages[index] = lenient ? messages[index] : route.type().newView();
            route.type().point(messages[index], message);
            boolean ran = route.dispatch(player, refusal == RefusalCode.NONE, messages[index]);
            if (responder == null || responder.isLeftOpen()) {
                writer.replyEmpty(seat, request, ran ? RefusalCode.NONE : refusalCode, "");
            }
            boolean taken = ran && (responder == null || !responder.hasRefused);
            acted |= ran ? 1L << seat : 0;
            if (taken && !route.runsInPauses()) {
                port.progressed = true;
            }
            return taken;
        } catch (Throwable thrown) {
            writer.handlerHasThrown = true;
            throw thrown;
        } finally {
            handledRoute = -1;
            handledSender = null;
            responder = null;
            quota.endHook();
        }
    }

    @Override
    public boolean admits(int seat, Seat asking) {
        P player = newPlayer.get();
        player.join(this, seat, asking);
        applicant = hooks.admits().test(game, player) ? player : null;
        return applicant != null;
    }

    @Override
    public void joined(int seat) {
        P newcomer = Objects.requireNonNull(applicant);
        applicant = null;
        seat(seat, newcomer);
        Consumer<P> greet = player -> {
            player.start();
            hooks.onJoined().accept(game, player);
        };
        quota.run(quota.accountOf(seat), "start or the second hook of open", greet, newcomer);
    }

    @Override
    public long cause() {
        return isProcessingPlayer ? 0 : quota.actor.userId;
    }

    @Override
    public boolean isCrowded() {
        return timers.areCrowded();
    }

    @Override
    public void reconnect(int seat) {
        quota.run(quota.accountOf(seat), "reconnect", Player::reconnect, players.get(seat));
    }

    @Override
    public void playerLeft(int seat) {
        turns.skipIfCurrent(players.get(seat));
        quota.run(quota.accountOf(seat), "onPlayerLeft", game::onPlayerLeft, players.get(seat));
    }

    @Override
    public void spectatorJoined() {
        runForSpectator("onSpectatorJoined", 0, game::onSpectatorJoined);
    }

    @Override
    public void greetSpectator(long userId) {
        NewSpectator spectator = new NewSpectator(userId, writer);
        BiConsumer<G, NewSpectator> hook = hooks.onSpectator();
        if (hook != null) {
            runForSpectator("onSpectator", userId, () -> hook.accept(game, spectator));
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
            quota.run(asked.account(), "a callback of askHost", succeeded ? asked.onAnswer() : asked.onFailure(), text);
        }
    }

    @Override
    public boolean processesPlayers() {
        return processesPlayers;
    }

    @Override
    public boolean runsInEveryTick() {
        return runsInEveryTick;
    }

    @Override
    public long ticksUntilTimer() {
        return Math.min(timers.ticksUntilNext(), turns.hasClock() ? turns.getTicksLeft() : Long.MAX_VALUE);
    }

    @Override
    public void update(int[] seatOrder) {
        if (!port.seemsPaused) {
            timers.fireDue();
            if (!port.isDecided()) {
                turns.checkClock(quota);
            }
        } else if (!lenient && !port.settings.is(Setting.PROCESS_IN_PAUSES)) {
            return;
        }
        if (processesPlayers) {
            processPlayers(seatOrder);
        }
        if (!port.isDecided()) {
            game.process();
        }
    }

    @Override
    public void broadcast() {
        game.broadcast();
        if (views != null) {
            views.show(game, players);
        }
    }

    @Override
    public void playBots(ObjIntConsumer<byte[]> inputs) {
        if (views != null) {
            views.playBots(inputs);
        }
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
        if (views != null && state.isRestoring()) {
            views.forget();
        }
        for (int seat = 0; seat < port.seats.size(); seat++) {
            if (seat == players.size() || !players.get(seat).hasSeat()) {
                P newcomer = newPlayer.get();
                newcomer.join(this, seat, port.seats.get(seat));
                seat(seat, newcomer);
            }
        }
        questionsAsked = state.pass(questionsAsked);
        acted = state.pass(acted);
        state.passAll(forwards);
        fairRandom.transfer(state);
        state.passEach(streams.keySet(), 0L, state::pass)
                .forEach(userId -> streamOf(userId).transfer(state));
        cosmeticRandom.transfer(state);
        timers.transfer(state);
        turns.transfer(state);
        quota.transfer(state);
        passthroughBudget.transfer(state);
        histories.forEach(history -> history.transfer(state));
        Objects.requireNonNull(hooks.snapshots()).accept(game, state);
        fingerprints(new Fingerprints(false), player -> " of seat " + player.seatIndex)
                .transfer(state);
    }

    boolean passthrough(int sender, Table message) {
        port.requireHook("passthrough");
        if (handledRoute < 0 || message != messages[handledRoute]) {
            throw new IllegalArgumentException("passthrough takes only the message that a handler is handling now");
        }
        int length = quota.inputBytes;
        forwards[handledRoute] = 1;
        byte[] known = forwardable(handledRoute, message.getByteBuffer(), length);
        if (known == null && !lenient) {
            // It has counted already, and the others must not play on without seeing it.
            port.seats.get(quota.actor.seat).putOutForInput();
        }
        if (known == null || !passthroughBudget.spend(sender, length)) {
            return false;
        }
        writer.toAllBut(sender, known, 0, length);
        return true;
    }

    FairRandom streamOf(long userId) {
        return streams.computeIfAbsent(userId, user -> new FairRandom(port, RandomStream.PLAYERS));
    }

    Responder responderOf(Player<?> player) {
        if (player != handledSender) {
            throw new IllegalStateException(
                    "Responder.of works only in a handler of that player's message. To answer later, keep what defer() returns");
        }
        if (responder == null) {
            responder = new Responder(player, handledRequest, refusalCode);
        }
        return responder;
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

    private short refusalOf(Route<P, ?> route, P sender) {
        if (route.needsTurn() && !turns.isTurnOf(sender)) {
            return RefusalCode.OUT_OF_TURN;
        }
        return port.seemsPaused && !route.runsInPauses() && !lenient ? RefusalCode.PAUSED : RefusalCode.NONE;
    }

    /** False if the handler may want to pass the message through, and that could not be done. */
    private boolean canForward(int seat, int route, ByteBuffer message) {
        return forwards[route] == 0
                || lenient
                || (passthroughBudget.covers(seat, message.limit())
                        && forwardable(route, message, message.limit()) != null);
    }

    /** A field that this server cannot check may be one that another player's client reads. */
    private byte @Nullable [] forwardable(int route, ByteBuffer message, int length) {
        return port.withoutUnknownFields(routes.get(route).type(), message.array(), length);
    }

    /** A hook that throws for all players alike is at fault itself, so nobody is charged before all have had their turn. */
    private void processPlayers(int[] seatOrder) {
        Map<Integer, Throwable> throwers = Map.of();
        int playing = 0;
        for (int seat : seatOrder) {
            if (port.isDecided() || players.get(seat).hasLeft()) {
                continue;
            }
            playing++;
            quota.actor = quota.accountOf(seat);
            isProcessingPlayer = true;
            try {
                players.get(seat).process();
            } catch (Throwable thrown) {
                if (lenient || (acted & 1L << seat) == 0 || !port.spares(thrown)) {
                    throw thrown;
                }
                throwers = new TreeMap<>(throwers);
                throwers.put(seat, thrown);
            } finally {
                isProcessingPlayer = false;
                quota.endHook();
            }
        }
        if (playing > 1 && throwers.size() == playing) {
            throw ReflectedHandler.unchecked(throwers.values().iterator().next());
        } else if (!throwers.isEmpty()) {
            throwers.forEach((seat, thrown) ->
                    port.charge(thrown, "Player.process", players.get(seat).getUserId()));
        }
    }

    private static boolean hasTickHook(Object gameOrPlayer) {
        return HAS_TICK_HOOK.get(gameOrPlayer.getClass());
    }

    /** Anyone may come to watch, so no throw for a spectator harms the match. */
    private void runForSpectator(String hook, long userId, Runnable code) {
        try {
            code.run();
        } catch (Throwable thrown) {
            if (lenient || !port.spares(thrown)) {
                throw thrown;
            }
            port.charge(thrown, hook, userId);
        }
    }

    @Override
    public Map<String, Long> fingerprints(LongFunction<String> whose) {
        return fingerprints(new Fingerprints(true), player -> whose.apply(player.getUserId()))
                .byName();
    }

    private Fingerprints fingerprints(Fingerprints all, Function<P, String> naming) {
        all.addFieldsOf(game, "");
        for (P player : players) {
            String whose = naming.apply(player);
            all.addFieldsOf(player, whose);
            for (Route<P, ?> route : routes) {
                if (route.handler() instanceof ReflectedHandler<P, ?> handler) {
                    all.addFieldsOf(player.instanceOf(handler.owner()), whose);
                }
            }
        }
        all.add("what a timer of tick 0 has captured", timers.pendingActions());
        return all;
    }

    /** Nothing that the seat's last holder has used up counts against the newcomer. */
    private void seat(int seat, P newcomer) {
        List<P> next = new ArrayList<>(players);
        if (seat == next.size()) {
            next.add(newcomer);
            turns.onJoined(null, newcomer);
        } else {
            turns.onJoined(next.set(seat, newcomer), newcomer);
        }
        players = List.copyOf(next);
        quota.onSeated(seat, newcomer.getUserId());
        passthroughBudget.reset(seat);
        acted &= ~(1L << seat);
        runsInEveryTick |= hasTickHook(newcomer);
    }
}
