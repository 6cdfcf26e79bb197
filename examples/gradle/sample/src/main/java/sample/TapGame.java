package sample;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.Tls;
import dev.fairtick.auth.Authenticator;
import dev.fairtick.client.SyncClient;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import dev.fairtick.protocol.MatchSuccess;
import java.io.IOException;
import sample.messages.Tap;

/** A match of one tap, played against its own server. */
public final class TapGame extends Game<Player<TapGame>> {
    private static final GameType<TapGame> TYPE = GameType.builder(TapGame::new, Player::new)
            .players(1, 1)
            .on(Tap.class, (player, tap) -> {
                player.setScore(tap.strength());
                player.getGame().setCompleted();
            })
            .build();

    public static void main(String[] arguments) throws IOException {
        Tls tls = Tls.selfSigned();
        SyncConfig config = SyncConfig.builder(TYPE)
                .host("127.0.0.1")
                .port(0)
                .tls(tls)
                .authenticator(Authenticator.insecureAcceptAll())
                .build();
        MessageBuilder out = new MessageBuilder();
        try (SyncServer server = SyncServer.start(config);
                SyncClient client = SyncClient.builder("127.0.0.1", server.getPort())
                        .pinnedKeys(tls.getPublicKeyString())
                        .on(MatchSuccess.class, (self, start) -> self.send(Tap.of(out, 7)))
                        .connect("match-1", 1, "")) {
            System.out.println("Scored " + client.whenOver().join().playerScore());
        }
    }
}
