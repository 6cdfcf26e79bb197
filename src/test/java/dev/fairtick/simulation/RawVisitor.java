package dev.fairtick.simulation;

import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.SteppedClients;
import dev.fairtick.client.SyncClient;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.LobbyReply;
import dev.fairtick.internal.control.LobbyRequest;
import dev.fairtick.internal.control.LobbyUpdate;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.internal.wire.MessageType;
import java.io.IOException;
import java.io.UncheckedIOException;

/** A user of the lobby who need not keep to its protocol. */
final class RawVisitor {
    LobbyUpdate update;
    int replies;
    Throwable failure;

    private final SimProcess process;
    private final Route route;
    private final SyncClient client;

    RawVisitor(Scene scene, long userId, byte[] stamp) {
        route = new Route(scene.time, scene.random, (int) userId);
        process = new SimProcess(scene.time, scene.newClock());
        SimPoller poller = new SimPoller(scene.time, process, route, scene);
        ClientLoop loop = SteppedClients.newLoop(poller, process.clock, scene.random, process);
        SyncClient.Builder builder =
                SyncClient.builder("server", SimServer.PORT).withoutTls().loop(loop);
        SteppedClients.on(builder, MessageType.of(LobbyUpdate.class), news -> update = (LobbyUpdate) news);
        SteppedClients.on(builder, MessageType.of(LobbyReply.class), reply -> replies++);
        try {
            client = SteppedClients.connectToLobby(builder, Long.toString(userId), stamp, SimServer.ADDRESS);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        client.whenOver().whenComplete((never, cause) -> failure = Futures.causeOf(cause));
        poller.run(() -> SteppedClients.cycle(loop));
        scene.until(() -> update != null || failure != null);
    }

    static byte[] request(long id, short action, String text, long number) {
        MessageBuilder out = new MessageBuilder();
        return out.end(LobbyRequest.createLobbyRequest(
                        out,
                        LobbyRequest.OPCODE,
                        id,
                        action,
                        out.createString(text),
                        out.createString("title"),
                        number))
                .sizedByteArray();
    }

    void send(byte[] message) {
        SteppedClients.submit(client, message);
    }

    void vanish() {
        process.kill();
        route.cut(false, true);
    }
}
