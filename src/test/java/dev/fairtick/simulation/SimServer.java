package dev.fairtick.simulation;

import dev.fairtick.SteppedServer;
import dev.fairtick.SyncConfig;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.match.MatchPhase;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.server.Platform;
import dev.fairtick.internal.server.ServerCore;
import java.io.IOException;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The production server on a simulated machine, through all the lives of its process. */
final class SimServer {
    static final InetAddress ADDRESS = addressOf(0);
    static final int PORT = 10_140;

    final InetAddress address;
    final SimDisk disk;
    final SimClock clock;

    /** For the next start. */
    SyncConfig config;
    /** The longest that a call of the store takes. */
    int storeMs = 2;

    boolean reachesDatabase = true;

    /** Whether its game throws in every rebuild, as one with changed rules might. */
    boolean cannotRebuild;

    /** For the next start. */
    long build;
    /** Of the latest life that got as far. */
    ServerCore core;

    SimProcess process;
    SimPoller poller;
    /** Whether the loop has ended in order. */
    boolean stopped;

    private final Scene scene;
    private final List<ServerCore> lives = new ArrayList<>();
    private final List<SimChannel> forgotten = new ArrayList<>();

    SimServer(Scene scene, int number) {
        this.scene = scene;
        address = addressOf(number);
        disk = new SimDisk(scene.random);
        clock = scene.newClock();
    }

    static InetAddress addressOf(int number) {
        return Route.address(60_000 + number);
    }

    void start() {
        start(life -> {});
    }

    /** The process can be armed with a fault before it does anything. */
    void start(Consumer<SimProcess> preparation) {
        SimProcess life = new SimProcess(scene.time, clock);
        if (scene.hasSkewedClocks) {
            clock.newOrigin(scene.random);
        }
        forgotten.forEach(channel -> channel.cut(false, true));
        forgotten.clear();

        stopped = false;
        process = life;
        poller = new SimPoller(scene.time, life, null, null);
        life.taskMs = threads ->
                threads.startsWith("journal") ? scene.random.nextInt(storeMs + 1) : scene.host.taskMs(threads);
        preparation.accept(life);
        Platform platform = new Platform(
                clock,
                poller,
                life,
                scene.random,
                scene.host,
                path -> disk.mount(life),
                (source, self, leaseMs, own) -> scene.database.open(self, leaseMs, own, life, () -> reachesDatabase),
                () -> build);
        try {
            run(SteppedServer.create(config, scene.isDevelopment, platform));
        } catch (IOException cannotOpenJournal) {
            kill();
        }
    }

    boolean isUp() {
        return !stopped && !process.isDead();
    }

    void kill() {
        process.kill();
        poller.close();
    }

    void losePower() {
        process.hasVanished = true;
        process.kill();
        forgotten.addAll(poller.vanish());
        disk.losePower();
    }

    void onLoop(String matchId, Consumer<Match> action) {
        ServerCore current = core;
        current.loop.post(() -> {
            Match match = current.matches.find(matchId);
            if (match != null) {
                action.accept(match);
            }
        });
    }

    /** Over all its lives. */
    long count(Count count) {
        return lives.stream().mapToLong(life -> life.stats.get(count)).sum();
    }

    long count(RejectReason reason) {
        return lives.stream().mapToLong(life -> life.stats.get(reason)).sum();
    }

    long moves(MatchPhase from, MatchPhase to) {
        return lives.stream().mapToLong(life -> life.matches.moves(from, to)).sum();
    }

    private void run(ServerCore started) {
        core = started;
        lives.add(started);
        if (process.isDead()) {
            poller.close();
        }
        poller.run(() -> {
            if (!started.loop.cycle()) {
                started.loop.release();
                stopped = true;
            }
            scene.afterCycle.accept(this);
        });
    }
}
