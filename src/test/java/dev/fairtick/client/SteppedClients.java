package dev.fairtick.client;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.platform.Poller;
import dev.fairtick.internal.platform.Workers;
import dev.fairtick.internal.wire.MessageType;
import java.io.IOException;
import java.net.InetAddress;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** Opens the client's loop to the simulation, which runs it without a thread. */
public final class SteppedClients {
    private SteppedClients() {}

    public static ClientLoop newLoop(Poller poller, Clock clock, RandomGenerator random, Workers workers) {
        return new ClientLoop(poller, clock, random::nextLong, workers);
    }

    /** Spares each of very many clients the reading of the message's schema. */
    public static <M extends Table> void on(SyncClient.Builder client, MessageType<M> type, Consumer<Table> handler) {
        client.subscriptions.add(new Handlers.Subscription<>(type, (self, message) -> handler.accept(message)));
    }

    public static void cycle(ClientLoop loop) throws IOException {
        loop.cycle();
    }

    public static SyncClient connect(
            SyncClient.Builder client,
            String matchId,
            long userId,
            String token,
            boolean toReplay,
            Function<String, InetAddress[]> lookup)
            throws IOException {
        return client.connect(matchId, userId, token, toReplay, lookup::apply);
    }

    public static LobbyClient connect(LobbyClient.Builder lobby, String token, Function<String, InetAddress[]> lookup)
            throws IOException {
        return lobby.connect(token, lookup::apply);
    }

    /** A client of the lobby that sends whatever it is given. */
    public static SyncClient connectToLobby(SyncClient.Builder client, String token, byte[] stamp, InetAddress server)
            throws IOException {
        ClientPlan plan = client.plan();
        return new SyncClient(plan.with(plan.target().inLobby(token, () -> stamp)), client.addresses(name ->
                        new InetAddress[] {server}))
                .start(null);
    }

    public static void submit(SyncClient client, byte[] message) {
        client.submit(message, true);
    }
}
