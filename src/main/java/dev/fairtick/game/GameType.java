package dev.fairtick.game;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.util.PackageScan;
import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A game's classes, handlers and settings: all that a server, a test or a replay needs. Immutable, so any number of
 * servers and threads may share one.
 *
 * @param <G> the game's class
 */
@SuppressWarnings("UnusedTypeParameter") // It gives TestMatch.getGame its type.
public final class GameType<G extends Game<?>> extends WithRules {
    private GameType(Rules rules) {
        super(rules);
    }

    /**
     * Begins a game type.
     *
     * @param newGame creates the game of each match
     * @param newPlayer creates each player; {@code Player::new} will do for a {@code Game<Player<G>>}
     */
    public static <G extends Game<P>, P extends Player<G>> Builder<G, P> builder(
            Supplier<G> newGame, Supplier<P> newPlayer) {
        return new Builder<>(newGame, newPlayer);
    }

    /** The name by which tickets and recordings refer to this type. */
    public String getName() {
        return Rules.of(this).name();
    }

    /** The version that clients are told. */
    public String getVersion() {
        return Rules.of(this).version();
    }

    /** The version number that clients are told. */
    public int getVersionNumber() {
        return Rules.of(this).versionNumber();
    }

    static IllegalArgumentException reserved(String subject, int opcode) {
        return new IllegalArgumentException(
                subject + " has opcode " + opcode + ", which is reserved for the library: a game" + " uses "
                        + Opcodes.FIRST_OF_GAMES + " to " + Opcodes.LAST_OF_GAMES + ", and 12 for Chat");
    }

    /**
     * Collects a game type. A value out of range throws {@link IllegalArgumentException}. For one thread.
     *
     * @param <G> the game's class
     * @param <P> the game's player class
     */
    public static final class Builder<G extends Game<P>, P extends Player<G>> {
        private static final long SECOND_NS = 1_000_000_000;

        private final Supplier<G> newGame;
        private final Supplier<P> newPlayer;
        private final Routes<P> routes = new Routes<>();
        private final List<Integer> replaceable = new ArrayList<>();
        private String name = "game";
        private String version = "1.0";
        private int versionNumber = 1;
        private final Map<Setting, Integer> settings = new EnumMap<>(Setting.class);
        private BiPredicate<G, P> admits = (game, applicant) -> false;
        private BiConsumer<G, P> onJoined = (game, newcomer) -> {};
        private @Nullable BiConsumer<G, NewSpectator> onSpectator;

        private @Nullable BiConsumer<G, StateTransfer> snapshots;
        private boolean isRealTime;
        private Views.@Nullable Source<G, P> playerView;
        private Views.@Nullable Source<G, Integer> teamView;
        private Views.@Nullable Source<G, Integer> spectatorView;
        private @Nullable BiConsumer<Bot, byte[]> bots;
        private int botsOpcode;

        private Builder(Supplier<G> newGame, Supplier<P> newPlayer) {
            this.newGame = Objects.requireNonNull(newGame, "newGame");
            this.newPlayer = Objects.requireNonNull(newPlayer, "newPlayer");
        }

        /** The name in tickets, results and recordings. Default: "game". */
        public Builder<G, P> name(String name) {
            this.name = Check.name("a game type's name", name);
            return this;
        }

        /** Change it when the rules change: a recording replays only on its own version. Default: 1.0 and 1. */
        public Builder<G, P> version(String version, int number) {
            this.version = Check.name("a version", version);
            this.versionNumber = Check.range("A version number", number, 0, Short.MAX_VALUE);
            return this;
        }

        /** Refuses clients of a lower version number with {@code CLIENT_TOO_OLD}. One that gives none has 0. Default: 0. */
        public Builder<G, P> oldestClient(int versionNumber) {
            return set(Setting.OLDEST_CLIENT, "oldestClient", versionNumber);
        }

        /**
         * Makes it a game that waits for nobody, at this many ticks a second. It goes on while a player is away or
         * after one has left, until one side remains. Being put out is that player's loss.
         */
        public Builder<G, P> realTime(int ticksPerSecond) {
            isRealTime = true;
            return ticksPerSecond(ticksPerSecond);
        }

        /**
         * Declares the teams 1 to {@code count}. Each roster must fit them, and a player whose ticket has no roster
         * joins the smallest. A match starts only with someone on each, and a leaver's points stay with their team.
         * Unless {@link #players} says otherwise, or the type has {@link #bots}, every seat must be taken.
         */
        public Builder<G, P> teams(int count, int size) {
            settings.put(Setting.TEAMS, Check.range("The number of teams", count, 1, Settings.MAX_PLAYERS));
            settings.put(Setting.TEAM_SIZE, Check.range("The size of a team", size, 1, Settings.MAX_PLAYERS / count));
            return this;
        }

        /** The sizes that a roster may have, within 1 to 64. With no roster a match seats {@code least}. Default: 2. */
        public Builder<G, P> players(int least, int most) {
            set(Setting.LEAST_PLAYERS, "The least number of players", least);
            settings.put(
                    Setting.MOST_PLAYERS,
                    Check.range("The greatest number of players", most, least, Settings.MAX_PLAYERS));
            return this;
        }

        /**
         * Opens the type's matches: each starts with the least number of players, and later tickets take free seats, up
         * to the most. By default, leaving then neither ends a match nor costs the score, and no absence pauses it.
         *
         * @param admits decides on someone who is not among the players yet, and can only be read
         * @param onJoined runs once they are, after their {@link Player#start}: send them the state here
         */
        public Builder<G, P> open(BiPredicate<G, P> admits, BiConsumer<G, P> onJoined) {
            this.admits = Objects.requireNonNull(admits, "admits");
            this.onJoined = Objects.requireNonNull(onJoined, "onJoined");
            return set(Setting.OPEN, true);
        }

        /**
         * Whether a roster that is not whole at the {@link #fillTimeout} starts with those who came, if they are at
         * least the least number. The others are in the result, but not among the game's players. Default: false.
         */
        public Builder<G, P> startWithoutNoShows(boolean start) {
            return set(Setting.START_WITHOUT_NO_SHOWS, start);
        }

        /** Runs for each spectator who needs the whole state, before that tick's input. It can write to that one alone. */
        public Builder<G, P> onSpectator(BiConsumer<G, NewSpectator> hook) {
            onSpectator = Objects.requireNonNull(hook, "hook");
            return this;
        }

        /** The length of a tick, from 1 ms to 1 s. Default: 100 ms. */
        public Builder<G, P> tick(Duration tick) {
            Check.millis("tick", tick, 1, 1_000);
            long tickNs = tick.toNanos();
            // Dividing a second rounds down, and 60 such ticks would fall just short of it.
            long perSecond = SECOND_NS / tickNs;
            return SECOND_NS / perSecond == tickNs
                    ? ticksPerSecond((int) perSecond)
                    : set(Setting.TICK_NS, "tick", (int) tickNs);
        }

        /** The length of a tick as a rate, such as 30, 60 or 64, from 1 to 1,000. */
        public Builder<G, P> ticksPerSecond(int rate) {
            Check.range("ticksPerSecond", rate, 1, 1_000);
            return set(Setting.TICK_NS, "tick", (int) ((SECOND_NS + rate - 1) / rate));
        }

        /** How long the first player waits for the rest. Default: 30 s. */
        public Builder<G, P> fillTimeout(Duration timeout) {
            return set(Setting.FILL_TIMEOUT_MS, "fillTimeout", timeout);
        }

        /** How long a player may be silent before counting as away. Clients speak once a second. Default: 4 s. */
        public Builder<G, P> warning(Duration silence) {
            return set(Setting.WARNING_MS, "warning", silence);
        }

        /** How long a player may be paused or away before being put out. Default: 15 s. */
        public Builder<G, P> allowance(Duration allowance) {
            return set(Setting.ALLOWANCE_MS, "allowance", allowance);
        }

        /** Whether one allowance must last the whole match, rather than being refilled on return. Default: true. */
        public Builder<G, P> cumulativeAllowance(boolean cumulative) {
            return set(Setting.CUMULATIVE_ALLOWANCE, cumulative);
        }

        /** How often a player may reconnect. Default: without limit. */
        public Builder<G, P> maxReconnects(int most) {
            return set(Setting.MAX_RECONNECTS, "maxReconnects", most);
        }

        /** How often a player may pause. Default: without limit. */
        public Builder<G, P> maxAppPauses(int most) {
            return set(Setting.MAX_APP_PAUSES, "maxAppPauses", most);
        }

        /** How often a player may fall silent. Default: without limit. */
        public Builder<G, P> maxConnectionWarnings(int most) {
            return set(Setting.MAX_CONNECTION_WARNINGS, "maxConnectionWarnings", most);
        }

        /** A pause this soon after a resume is the same pause: it is not counted and refills nothing. Default: 1 s. */
        public Builder<G, P> samePauseWithin(Duration window) {
            return set(Setting.SAME_PAUSE_MS, "samePauseWithin", window);
        }

        /** Whether being put out is an abort, rather than a forfeit. Default: true. */
        public Builder<G, P> abortOnDisconnect(boolean abort) {
            return set(Setting.ABORT_ON_DISCONNECT, abort);
        }

        /**
         * The score of a player who forfeits or is put out, unless theirs is lower. A positive one, for a game in which
         * less is better, replaces any. Default: 0, or in an open match the score that they had.
         */
        public Builder<G, P> forfeitScore(int score) {
            return set(Setting.FORFEIT_SCORE, "forfeitScore", score);
        }

        /**
         * Whether the game stands still while a player is paused or away. The allowance runs either way. Default:
         * unless open, real-time or with bots.
         */
        public Builder<G, P> pauseOnAbsence(boolean pause) {
            return set(Setting.PAUSE_ON_ABSENCE, pause);
        }

        /**
         * Whether one player's leaving ends the match. If you turn it off, it lasts until completed or empty. By
         * default it is on, but off for an open type, and a real-time type or one with bots goes on until one side is
         * left.
         */
        public Builder<G, P> endOnLeave(boolean end) {
            return set(Setting.END_ON_LEAVE, end);
        }

        /**
         * Whether an exception from code that runs on a player's behalf puts that player out. If not, it voids the match,
         * so a loser who can cause one gets their stake back. Default: true.
         */
        public Builder<G, P> putOutOnThrow(boolean putOut) {
            return set(Setting.PUT_OUT_ON_THROW, putOut);
        }

        /** After this much unpaused time the match is completed, with the scores as they stand. Default: never. */
        public Builder<G, P> maxDuration(Duration most) {
            return set(Setting.MAX_DURATION_MS, "maxDuration", Check.millis("maxDuration", most, 1, Integer.MAX_VALUE));
        }

        /**
         * The largest message in either direction, up to 1 MiB. Above the default of 16,000 bytes, classic clients are
         * refused. A server's {@code Limits.maxMessageBytes} can set a lower limit on what players send.
         */
        public Builder<G, P> maxMessageBytes(int bytes) {
            return set(Setting.MAX_MESSAGE_BYTES, "maxMessageBytes", bytes);
        }

        /**
         * What {@link Player#passthrough} forwards per player, with four seconds' worth at once. Past it, that player's
         * messages of the types that get forwarded are refused. Default: 16 KiB.
         */
        public Builder<G, P> passthroughBytesPerSecond(int bytes) {
            return set(Setting.PASSTHROUGH_BYTES_PER_SECOND, "passthroughBytesPerSecond", bytes);
        }

        /**
         * Holds the input of nearer players, so that all have the round trip of the farthest. Default: off.
         *
         * @param cap the longest hold, up to 500 ms, or zero for none. A modified client can gain as much.
         */
        public Builder<G, P> equalize(Duration cap) {
            return set(Setting.EQUALIZE_MS, "equalize", cap);
        }

        /**
         * Lets the game keep a {@link History}, and judge input by what its sender saw. Default: off.
         *
         * @param limit how far back any input may reach, up to 2 s
         * @param drawDelay how far behind the newest state the clients draw the others
         */
        public Builder<G, P> rewind(Duration limit, Duration drawDelay) {
            int limitMs = Check.millis("rewind's limit", limit, 1, Setting.REWIND_MS.most);
            settings.put(Setting.DRAW_DELAY_MS, Check.millis("rewind's drawDelay", drawDelay, 0, limitMs));
            return set(Setting.REWIND_MS, "rewind's limit", limitMs);
        }

        /** Registers the handler of a message from players. Its opcode must be a game's, and not yet registered. */
        public <M extends Table> Builder<G, P> on(Class<M> message, MessageHandler<P, M> handler) {
            routes.add(message, handler, false);
            return this;
        }

        /**
         * As {@link #on}, but the message is refused outside the turn of its sender for which it was made: see {@link
         * Turns}.
         */
        public <M extends Table> Builder<G, P> onTurn(Class<M> message, MessageHandler<P, M> handler) {
            routes.add(message, handler, true);
            return this;
        }

        /**
         * As {@link #on}, for a message that moves its sender by one tick's worth. Steps are queued and taken one a
         * tick, or two while a player makes up for a stall of up to a second. Any more are refused. Later messages wait
         * behind them.
         */
        public <M extends Table> Builder<G, P> onStep(Class<M> message, MessageHandler<P, M> handler) {
            routes.add(message, handler, false);
            routes.stepOpcodes.add(Routes.typeForGames(message).opcode());
            return this;
        }

        /** Sends each player, at the end of every tick, what this function builds for them. It is {@link #replaceable}. */
        public Builder<G, P> view(Class<? extends Table> message, ViewFunction<G, P> view) {
            playerView = sourceOf(message, view);
            return this;
        }

        /** As {@link #view}, but built once for each of the type's {@link #teams}. */
        public Builder<G, P> teamView(Class<? extends Table> message, ViewFunction<G, Integer> view) {
            teamView = sourceOf(message, view);
            return this;
        }

        /**
         * As {@link #view}, for spectators, and for a replay that shows all. Without it they get no view.
         *
         * @param delay how much later spectators get this and all else that the game writes, up to two minutes
         */
        public Builder<G, P> spectatorView(
                Class<? extends Table> message, Duration delay, BiFunction<G, MessageBuilder, MessageBuilder> view) {
            Objects.requireNonNull(view, "view");
            spectatorView = sourceOf(message, (game, side, out) -> view.apply(game, out));
            return set(Setting.SPECTATOR_DELAY_MS, "The spectators' delay", delay);
        }

        /**
         * Has bots fill the empty seats, and play for whoever is away or has left. After each tick, each gets its
         * seat's {@link #view} or {@link #teamView}, and may answer as a player would. By default, nobody's absence or
         * leaving then holds up or ends a match while their side has a user left.
         */
        public <V extends Table> Builder<G, P> bots(Class<V> view, BiConsumer<Bot, V> play) {
            Objects.requireNonNull(play, "play");
            MessageType<V> type = Routes.typeForGames(view);
            botsOpcode = type.opcode();
            bots = (bot, bytes) -> play.accept(bot, type.read(bytes));
            return set(Setting.BOTS, true);
        }

        /** Has a message's handler run while the game is paused too, as chat's should. By default a pause refuses it. */
        public Builder<G, P> alsoInPauses(Class<? extends Table> message) {
            routes.inPauses.add(Objects.requireNonNull(message, "message"));
            return this;
        }

        /** Whether {@link Game#process} and {@link Player#process} run while the game is paused too. Default: false. */
        public Builder<G, P> processInPauses(boolean process) {
            return set(Setting.PROCESS_IN_PAUSES, process);
        }

        /**
         * Lets in a message whose class has no {@code .bfbs} beside it. Its fields are not verified, so its accessors can
         * throw or claim any length, and {@link Player#passthrough} forwards whatever it holds.
         */
        public Builder<G, P> insecureUnverified(Class<? extends Table> message) {
            routes.unverified.add(Objects.requireNonNull(message, "message"));
            return this;
        }

        /**
         * Registers classes whose methods {@code on(Message)}, and if they like {@code validate(Message)} and
         * {@code onRefused(Message)}, handle any number of messages. Each needs a constructor with no arguments and a field
         * {@code player}. Every player gets an instance, with that field set once its constructor has returned.
         */
        public Builder<G, P> handlers(Class<?>... classes) {
            Class<?> playerType = newPlayer.get().getClass();
            Arrays.stream(classes).forEach(type -> new HandlerClass(type, playerType).addTo(routes));
            return this;
        }

        /** As {@link #handlers}, for each such class in a package and below it. There must be one. */
        public Builder<G, P> handlersIn(String packageName) {
            ClassLoader loader = Objects.requireNonNullElse(
                    Thread.currentThread().getContextClassLoader(),
                    newGame.getClass().getClassLoader());
            try {
                List<Class<?>> classes = PackageScan.classesIn(packageName, loader);
                Class<?>[] found =
                        classes.stream().filter(HandlerClass::isMeant).toArray(Class<?>[]::new);
                if (found.length == 0) {
                    throw new IOException("it has no class with a method like on(Message)");
                }
                routes.scanned.addAll(classes);
                return handlers(found);
            } catch (IOException e) {
                throw new IllegalArgumentException(
                        "Cannot take handlers from the package " + Text.quote(packageName) + ": " + e.getMessage(), e);
            }
        }

        /** Marks an outgoing message as replaced by the next of its type: a resume or slow link gets the latest. */
        public Builder<G, P> replaceable(Class<? extends Table> message) {
            replaceable.add(Routes.typeForGames(message).opcode());
            return this;
        }

        /**
         * Lets a long match be rebuilt from a recent snapshot, and not from its first tick. A journal works without it.
         * No snapshot is taken while a question is open, or a timer is pending that was set after tick 0. One that does
         * not bring back every field, but for those that are {@code transient}, is not used.
         *
         * @param save returns the game's and its players' own fields, in up to 1 MiB. It runs between ticks, every 30 s.
         * @param restore sets those fields in a new game that has played tick 0
         */
        public Builder<G, P> snapshots(Function<G, byte[]> save, BiConsumer<G, byte[]> restore) {
            Objects.requireNonNull(save, "save");
            Objects.requireNonNull(restore, "restore");
            snapshots = (game, state) -> {
                if (state.isRestoring()) {
                    restore.accept(game, state.pass(new byte[0]));
                } else {
                    state.pass(save.apply(game));
                }
            };
            return this;
        }

        /** Creates the game type. */
        public GameType<G> build() {
            Map<Setting, Integer> chosen = Implied.by(settings, isRealTime);
            List<Route<P, ?>> fixed = routes.toList();
            List<MessageType<?>> inbound =
                    fixed.stream().<MessageType<?>>map(Route::type).toList();
            Hooks<G, P> hooks = new Hooks<>(admits, onJoined, onSpectator, snapshots, viewPlan());
            List<Integer> turnOpcodes = fixed.stream()
                    .filter(Route::needsTurn)
                    .map(route -> route.type().opcode())
                    .toList();
            return new GameType<>(new Rules(
                    name,
                    version,
                    versionNumber,
                    onSpectator != null,
                    hooks.views() != null,
                    new Settings(Settings.REVISION, chosen),
                    inbound,
                    turnOpcodes,
                    List.copyOf(routes.stepOpcodes),
                    replaceable.stream().distinct().toList(),
                    newGame.getClass(),
                    port -> new RunningGame<>(port, newGame, newPlayer, fixed, hooks)));
        }

        private <S> Views.Source<G, S> sourceOf(Class<? extends Table> message, ViewFunction<G, S> view) {
            replaceable(message);
            return new Views.Source<>(Routes.typeForGames(message), Objects.requireNonNull(view, "view"));
        }

        private Views.@Nullable Plan<G, P> viewPlan() {
            Views.Source<G, ?> ofSeat = playerView != null ? playerView : teamView;
            Implied.refuseIf(
                    playerView != null && teamView != null, "A seat has one view: call either view or teamView");
            Implied.refuseIf(
                    teamView != null && !settings.containsKey(Setting.TEAMS), "teamView needs teams(count, size)");
            Implied.refuseIf(
                    bots != null && (ofSeat == null || ofSeat.type().opcode() != botsOpcode),
                    "bots needs a view or a teamView of the same message");
            Implied.refuseIf(
                    onSpectator != null && settings.getOrDefault(Setting.SPECTATOR_DELAY_MS, 0) > 0,
                    "onSpectator would show a spectator the present: put what they need into the delayed spectatorView");
            return ofSeat == null && spectatorView == null
                    ? null
                    : new Views.Plan<>(playerView, teamView, spectatorView, bots);
        }

        private Builder<G, P> set(Setting setting, boolean on) {
            settings.put(setting, on ? 1 : 0);
            return this;
        }

        private Builder<G, P> set(Setting setting, String what, int value) {
            settings.put(setting, Check.range(what, value, setting.least, setting.most));
            return this;
        }

        private Builder<G, P> set(Setting setting, String what, Duration value) {
            return set(setting, what, Check.millis(what, value, setting.least, setting.most));
        }
    }
}
