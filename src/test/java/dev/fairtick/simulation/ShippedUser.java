package dev.fairtick.simulation;

import com.google.flatbuffers.Table;
import dev.fairtick.TestServer;
import dev.fairtick.auth.Ticket;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.client.SteppedClients;
import dev.fairtick.client.SyncClient;
import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Move;
import dev.fairtick.fixture.State;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.protocol.Chat;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/** A user of the library's own Java client. */
final class ShippedUser extends SimUser {

    private static final int MOST_OPEN = 100;

    SyncClient client;

    boolean tracksInputs;
    int patienceMs = 600_000;
    int version;
    boolean watchesReplay;
    Consumer<State> onState = state -> {};

    /** Whether it sends its notes as requests. */
    boolean asks;

    /** By the number of the note. */
    final List<CompletableFuture<Chat>> answers = new ArrayList<>();

    /** If it tracks input, this gets each count of its notes that the game writes. */
    IntConsumer onCount = this::checkApplied;

    /** Of the latest Move since it last missed any, or -1. */
    private int seenTick = -1;

    private final ClientLoop loop;
    private final List<Long> numbersOfNotes = new ArrayList<>();

    ShippedUser(Scene scene, Ticket ticket, int device) {
        super(scene, ticket, device);
        loop = SteppedClients.newLoop(poller, process.clock, scene.random, process);
        poller.slackNs = 40 * SimTime.MS;
    }

    @Override
    void join() {
        SyncClient.Builder builder = SyncClient.builder("server", SimServer.PORT)
                .loop(loop)
                .version("test", version)
                .giveUpAfter(Duration.ofMillis(patienceMs))
                .onConnection((self, event) -> onEvent(event));
        HEARD.forEach(type -> SteppedClients.on(builder, type, message -> onMessage(type.opcode(), message)));
        if (tracksInputs) {
            builder.trackInputs();
        }
        try {
            client = SteppedClients.connect(
                    scene.host.hasTls ? builder.pinnedKeys(TestServer.TLS.getPublicKeyString()) : builder.withoutTls(),
                    ticket.getMatchId(),
                    ticket.getUserId(),
                    token,
                    watchesReplay,
                    name -> name.equals("server")
                            ? addresses
                            : Stream.of(scene.addresses())
                                    .filter(address -> address.getHostAddress().equals(name))
                                    .toArray(InetAddress[]::new));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        client.whenOver().whenComplete((result, cause) -> {
            failure = cause == null ? null : Futures.causeOf(cause);
            process.kill();
        });
        poller.run(() -> SteppedClients.cycle(loop));
    }

    @Override
    boolean send(MessageBuilder message) {
        boolean sent = asks ? ask(message) : client.send(message);
        if (sent) {
            numbersOfNotes.add(client.getSentCount());
        }
        return sent;
    }

    /** In turn or not. */
    void move() {
        if (seenTick >= 0) {
            MessageBuilder out = new MessageBuilder();
            client.send(out.end(Move.createMove(out, Move.OPCODE, seenTick)));
        }
    }

    @Override
    void onEvent(ConnectionEvent event) {
        super.onEvent(event);
        seenTick = event == ConnectionEvent.RESYNCED ? -1 : seenTick;
    }

    @Override
    void onMessage(int opcode, Table message) {
        super.onMessage(opcode, message);
        if (message instanceof State shown) {
            onState.accept(shown);
        }
        seenTick = message instanceof Move shown ? shown.tick() : seenTick;
        if (tracksInputs && message instanceof Add taken) {
            onCount.accept(taken.points());
        }
    }

    private boolean ask(MessageBuilder message) {
        // Hundreds of replies at once would hold up a notice for longer than a prompt link does.
        if (answers.size() >= MOST_OPEN
                && !answers.get(answers.size() - MOST_OPEN).isDone()) {
            return false;
        }
        CompletableFuture<Chat> answer = client.request(message, Chat.class, Duration.ofHours(1));
        return !answer.isDone() && answers.add(answer);
    }

    private void checkApplied(int taken) {
        long applied = numbersOfNotes.stream()
                .filter(number -> number <= client.getAppliedCount())
                .count();
        require(applied == taken, "the client counts " + applied + " applied inputs of " + taken);
    }

    @Override
    void sendPause(boolean pause) {
        if (pause) {
            client.pause();
        } else {
            client.resume();
        }
    }

    @Override
    void forfeit() {
        client.forfeit();
    }

    @Override
    void reconnect() {
        client.reconnect();
    }
}
