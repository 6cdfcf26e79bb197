package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.control.LobbyAction;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.support.CapturedLog;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Whatever its users ask for, in whatever state earlier input has left it, a lobby answers or refuses, and never fails. */
public final class LobbyFuzz {
    private static final int USERS = 3;
    private static final int INPUTS_PER_LOBBY = 200;
    private static final List<RawVisitor> VISITORS = new ArrayList<>();

    private static Scene scene;
    private static int inputs;

    private LobbyFuzz() {}

    public static List<byte[]> samples() {
        return IntStream.rangeClosed(LobbyAction.QUEUE, LobbyAction.LIST_ROOMS)
                .mapToObj(action -> RawVisitor.request(action, (short) action, "duel", 2))
                .toList();
    }

    public static void fuzzerTestOneInput(byte[] input) {
        passes(input);
    }

    public static boolean passes(byte[] input) {
        if (inputs++ % INPUTS_PER_LOBBY == 0) {
            open();
        }
        int user = inputs % USERS;
        RawVisitor visitor = VISITORS.get(user);
        int replies = visitor.replies;
        visitor.send(input);
        scene.time.passUntil(() -> visitor.replies > replies || visitor.failure != null, 5_000);
        if (visitor.replies == replies) {
            visitor.vanish();
            VISITORS.set(user, new RawVisitor(scene, user + 1, new byte[0]));
        }
        assertThat(scene.count(Count.LOBBY_FAILURES)).isZero();
        return visitor.replies > replies;
    }

    /** All in one room, whose code no mutation would find. */
    private static void open() {
        CapturedLog.clear();
        scene = SimLobby.of(Storage.NONE, MatchQueue.named("duel")).scene;
        VISITORS.clear();
        for (int user = 1; user <= USERS; user++) {
            RawVisitor visitor = new RawVisitor(scene, user, new byte[0]);
            visitor.send(
                    user == 1
                            ? RawVisitor.request(-1, LobbyAction.CREATE_ROOM, "2v2", 0)
                            : RawVisitor.request(
                                    -1,
                                    LobbyAction.JOIN_ROOM,
                                    VISITORS.get(0).update.room().code(),
                                    0));
            scene.until(() -> visitor.update.room() != null && visitor.replies == 1);
            VISITORS.add(visitor);
        }
    }
}
