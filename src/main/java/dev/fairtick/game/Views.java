package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Builds each distinct view of one match once a tick, and shows it to its players, bots or spectators. */
final class Views<G, P> {
    /** A view with the type of its message. */
    record Source<G, S>(MessageType<?> type, ViewFunction<G, S> function) {}

    /** What a game type has of them. The bots take the bytes of a view. */
    record Plan<G, P>(
            @Nullable Source<G, P> ofPlayer,
            @Nullable Source<G, Integer> ofTeam,
            @Nullable Source<G, Integer> ofSpectators,
            @Nullable BiConsumer<Bot, byte[]> bots) {}

    private final Plan<G, P> plan;
    private final MatchPort match;
    private final MessageWriter writer;
    private final MessageBuilder out = new MessageBuilder();

    /** By seat, where a bot plays. */
    private final byte[] @Nullable [] latest;

    private final @Nullable Bot[] bots;

    Views(Plan<G, P> plan, MatchPort match, MessageWriter writer) {
        this.plan = plan;
        this.match = match;
        this.writer = writer;
        int seats = match.settings.mostSeats(match.seats.size());
        latest = new byte[seats][];
        bots = new Bot[seats];
    }

    /** No bot moves until it has had a new view. */
    void forget() {
        Arrays.fill(latest, null);
    }

    void show(G game, List<P> players) {
        forget();
        for (int seat = 0; plan.ofPlayer != null && seat < players.size(); seat++) {
            if (!match.seats.get(seat).isVacant()) {
                Draft view = build(plan.ofPlayer, game, players.get(seat));
                writer.to(seat, view);
                keepForBot(seat, view);
            }
        }
        for (int team = 1; plan.ofTeam != null && team <= match.settings.get(Setting.TEAMS); team++) {
            showToTeam(plan.ofTeam, game, team);
        }
        if (plan.ofSpectators != null) {
            writer.to(MatchPort.SPECTATORS, build(plan.ofSpectators, game, 0));
        }
    }

    /** Nothing here is replayed, so a bot may change between two builds, and a throw costs only its move. */
    void playBots(ObjIntConsumer<byte[]> inputs) {
        BiConsumer<Bot, byte[]> logic = plan.bots;
        for (int index = 0; logic != null && index < match.seats.size(); index++) {
            int seat = index;
            byte[] view = latest[seat];
            if (view == null) {
                bots[seat] = null;
                continue;
            }
            Bot bot = botOf(seat);
            try {
                bot.play(() -> logic.accept(bot, view), message -> inputs.accept(message, seat));
            } catch (Exception | AssertionError | StackOverflowError | LinkageError thrown) {
                match.output.noteThrow("in the bot of seat " + seat + " after tick " + match.tick, thrown);
            }
        }
    }

    private Bot botOf(int seat) {
        Bot bot = bots[seat];
        if (bot == null) {
            RandomStream seeds = match.newStream(RandomStream.BOTS);
            seeds.seek((long) match.tick * bots.length + seat);
            bot = new Bot(seat, match.seats.get(seat).team(), seeds.nextWord());
            bots[seat] = bot;
        }
        return bot;
    }

    private void showToTeam(Source<G, Integer> source, G game, int team) {
        Draft view = null;
        for (int index = 0; index < match.seats.size(); index++) {
            Seat seat = match.seats.get(index);
            if (seat.team() == team && !seat.isVacant()) {
                view = view != null ? view : build(source, game, team);
                writer.to(index, view);
                keepForBot(index, view);
            }
        }
    }

    private <S> Draft build(Source<G, S> source, G game, S side) {
        Draft view = writer.draftOf(source.function.build(game, side, out));
        ByteBuffer bytes = view.take();
        if (Opcodes.read(bytes.array(), bytes.position(), bytes.remaining()) != source.type.opcode()) {
            throw new IllegalArgumentException("The view must be a " + source.type.name());
        }
        return view;
    }

    private void keepForBot(int seat, Draft view) {
        if (match.seats.get(seat).isBotPlaying()) {
            ByteBuffer bytes = view.take();
            latest[seat] = Arrays.copyOfRange(bytes.array(), bytes.position(), bytes.limit());
        }
    }
}
