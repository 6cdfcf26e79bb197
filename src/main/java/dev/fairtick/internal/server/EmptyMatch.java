package dev.fairtick.internal.server;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.Player;
import dev.fairtick.internal.control.Reply;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.roster.ServerTrouble;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.tick.MatchEnvironment;
import dev.fairtick.internal.util.Bounds;
import java.util.List;

/** A match with no rules, no clients and no host, played so that no real tick waits for classes to load. */
final class EmptyMatch implements MatchEnvironment, Link {
    private static final class NoRules extends Game<Player<NoRules>> {}

    void play() {
        Rules rules = Rules.of(GameType.builder(NoRules::new, Player::new).build());
        Engine engine = Engine.of(
                List.of(rules),
                this,
                (ending, mayBeResumed) -> {},
                Bounds.DEFAULTS,
                new Stats(),
                new ServerTrouble(),
                0);
        MatchRegistry matches = engine.matches();
        for (long user : new long[] {1, 2, 1}) {
            engine.admission()
                    .join(
                            this,
                            Ticket.builder("warm-up", user).roster(1, 2).build(),
                            new ResumeRequest(user, 0, 0, false, false, 0, null),
                            0);
            Match due = matches.nextDue(0);
            if (due != null) {
                due.run(0);
            }
        }
        matches.shutDown(0);
    }

    @Override
    public byte[] newSeed() {
        return new byte[RandomStream.SEED_BYTES];
    }

    @Override
    public long epochMillis() {
        return 0;
    }

    @Override
    public void noteFault(String matchId, Throwable fault) {
        throw new IllegalStateException(fault);
    }

    @Override
    public void ask(String matchId, String questionId, String question, Reply reply) {}

    @Override
    public void warn(String matchId, String text) {}

    @Override
    public void attach(PlayerSession session) {}

    @Override
    public void send(int kind, byte[] message, int from, int length) {}

    @Override
    public void finish() {}

    @Override
    public void reject(RejectedException reason, boolean retry) {}
}
