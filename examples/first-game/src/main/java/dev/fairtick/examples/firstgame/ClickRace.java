package dev.fairtick.examples.firstgame;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.Tls;
import dev.fairtick.auth.Authenticator;
import dev.fairtick.examples.firstgame.messages.Click;
import dev.fairtick.examples.firstgame.messages.Score;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;

public final class ClickRace extends Game<Player<ClickRace>> {
    static final GameType<ClickRace> TYPE = GameType.builder(ClickRace::new, Player::new)
            .on(Click.class, (player, click) -> player.setScore(player.getScore() + 1))
            .build();

    private final MessageBuilder out = new MessageBuilder();

    @Override
    protected void start() {
        after(100, this::setCompleted); // 100 ticks of 100 ms
    }

    @Override
    protected void broadcast() {
        getPlayers().forEach(player -> player.write(Score.of(out, player.getScore())));
    }

    public static void main(String[] arguments) throws Exception {
        SyncServer server = SyncServer.start(SyncConfig.builder(TYPE)
                .host("127.0.0.1")
                .tls(Tls.selfSigned())
                .authenticator(Authenticator.insecureAcceptAll())
                .build());
        System.out.println("Listening on port " + server.getPort());
    }
}
