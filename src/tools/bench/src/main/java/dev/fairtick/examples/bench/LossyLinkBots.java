package dev.fairtick.examples.bench;

import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.examples.scorerace.messages.PlayerInput;
import dev.fairtick.game.MessageBuilder;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The bots of src/tools/bench/lossy-link. Each score-race match has one on TCP and one on datagrams. */
public final class LossyLinkBots {
    private static final long FREEZE_NS = 100_000_000;
    private static final long MILLISECOND_NS = 1_000_000;
    private static final int LOGIN_SECONDS = 60;
    private static final int WARM_UP_SECONDS = 10;

    /** The score counts a bot's inputs, and starts again before it could win. */
    private static final int SCORES = 95;

    private LossyLinkBots() {}

    /** Takes the host, the port, the server's key, the tick in ms, the number of matches, and the seconds to measure. */
    @SuppressWarnings("FutureReturnValueIgnored") // The input ends with the pacer.
    public static void main(String[] arguments) throws IOException, InterruptedException {
        long tickNs = Long.parseLong(arguments[3]) * MILLISECOND_NS;
        int players = 2 * Integer.parseInt(arguments[4]);
        int seconds = Integer.parseInt(arguments[5]);
        List<Bot> bots = new ArrayList<>();
        CountDownLatch playing = new CountDownLatch(players);
        ScheduledExecutorService pacer = Executors.newSingleThreadScheduledExecutor();
        try (ClientLoop loop = ClientLoop.start()) {
            for (int user = 1; user <= players; user++) {
                Bot bot = new Bot(user % 2 == 0, tickNs, playing);
                bots.add(bot);
                SyncClient client = SyncClient.builder(arguments[0], Integer.parseInt(arguments[1]))
                        .pinnedKeys(arguments[2])
                        .datagrams(bot.takesDatagrams)
                        .loop(loop)
                        .on(GameState.class, bot::onState)
                        .onConnection((self, event) -> bot.onConnection(event))
                        .connect("lossy" + (user + 1) / 2, user, "");
                // A little longer than a tick, so that inputs meet it at every phase.
                long periodNs = tickNs + MILLISECOND_NS;
                pacer.scheduleAtFixedRate(
                        () -> bot.act(client), periodNs * user / players, periodNs, TimeUnit.NANOSECONDS);
            }
            if (!playing.await(LOGIN_SECONDS, TimeUnit.SECONDS)) {
                throw new IOException(playing.getCount() + " bots did not get to play");
            }
            TimeUnit.SECONDS.sleep(WARM_UP_SECONDS);
            bots.forEach(Bot::startMeasuring);
            TimeUnit.SECONDS.sleep(seconds);
            bots.forEach(Bot::stopMeasuring);
        } finally {
            pacer.shutdownNow();
        }
        System.out.println("           freezes a minute  p99 of states  p99 of inputs  by datagram  reconnects");
        report("TCP", bots.stream().filter(bot -> !bot.takesDatagrams).toList(), seconds);
        report("datagrams", bots.stream().filter(bot -> bot.takesDatagrams).toList(), seconds);
        System.out.println("""
                A freeze is over 100 ms between two states, counted per player. Lateness is delay beyond a player's least.
                An input is late by the whole ticks between the one that took it and the one that it would have made with
                the least delay, which leaves out the ordinary wait for the tick.""");
    }

    private static void report(String name, List<Bot> bots, int seconds) {
        System.out.printf(
                Locale.ROOT,
                "%-10s %16.2f %11.1f ms %11.1f ms %11.1f%% %11d%n",
                name,
                bots.stream().mapToInt(bot -> bot.freezes).sum() * 60.0 / seconds / bots.size(),
                Lateness.p99Ms(bots.stream().flatMapToLong(bot -> bot.states.beyondLeast())),
                Lateness.p99Ms(bots.stream().flatMapToLong(bot -> bot.inputs.inMissedTicks(bot.tickNs))),
                100.0
                        * bots.stream().mapToInt(bot -> bot.seenWithDatagrams).sum()
                        / bots.stream().mapToInt(bot -> bot.seen).sum(),
                bots.stream().mapToInt(bot -> bot.reconnects).sum());
    }

    private static final class Bot {
        private final MessageBuilder out = new MessageBuilder();
        private final Queue<Long> unappliedSentAtNs = new ArrayDeque<>();
        private final Lateness states = new Lateness();
        private final Lateness inputs = new Lateness();
        private final boolean takesDatagrams;
        private final long tickNs;
        private final CountDownLatch playing;
        private boolean measuring;
        private int lastTick = -1;
        private long lastStateAtNs;
        private int score;
        private int freezes;
        private int seen;
        private int seenWithDatagrams;
        private int reconnects;

        Bot(boolean takesDatagrams, long tickNs, CountDownLatch playing) {
            this.takesDatagrams = takesDatagrams;
            this.tickNs = tickNs;
            this.playing = playing;
        }

        synchronized void startMeasuring() {
            measuring = true;
        }

        synchronized void stopMeasuring() {
            // A bot that has stopped for good must not look smooth.
            freezes += System.nanoTime() - lastStateAtNs > FREEZE_NS ? 1 : 0;
            measuring = false;
        }

        synchronized void onConnection(ConnectionEvent event) {
            reconnects += measuring && event == ConnectionEvent.LOST ? 1 : 0;
        }

        synchronized void onState(SyncClient client, GameState state) {
            long nowNs = System.nanoTime();
            if (lastTick < 0) {
                playing.countDown();
            }
            if (measuring) {
                seen++;
                seenWithDatagrams += client.usesDatagrams() ? 1 : 0;
                freezes += nowNs - lastStateAtNs > FREEZE_NS ? 1 : 0;
                // A state that was skipped is late until the one that replaces it.
                for (int tick = lastTick + 1; tick <= state.tickCount(); tick++) {
                    states.add(nowNs - tick * tickNs);
                }
            }
            for (; score != state.playerScore() && !unappliedSentAtNs.isEmpty(); score = (score + 1) % SCORES) {
                long sentAtNs = unappliedSentAtNs.remove();
                if (measuring) {
                    inputs.add(state.tickCount() * tickNs - sentAtNs);
                }
            }
            lastTick = state.tickCount();
            lastStateAtNs = nowNs;
        }

        synchronized void act(SyncClient client) {
            if (lastTick >= 0 && unappliedSentAtNs.size() < SCORES - 1) {
                int points = (score + unappliedSentAtNs.size() + 1) % SCORES == 0 ? 1 - SCORES : 1;
                long nowNs = System.nanoTime();
                if (client.send(PlayerInput.of(out, points))) {
                    unappliedSentAtNs.add(nowNs);
                }
            }
        }
    }
}
