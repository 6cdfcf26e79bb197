package dev.fairtick.internal.net;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.transport.Scratch;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.wire.Verifier;
import java.nio.channels.Selector;

/** What all connections of one loop share. */
final class Shared {
    final NetConfig config;
    final Bounds bounds;
    final Stats stats;
    final LoopLog log;
    final Selector selector;
    final Connections connections;
    final LoginQueue logins;
    final HandshakeQueue handshakes;
    final PlayerAddresses playerAddresses = new PlayerAddresses();
    final Scratch scratch = new Scratch();
    final WriteBatch batch = new WriteBatch(scratch);
    final Verifier verifier = new Verifier();
    final MessageBuilder out = new MessageBuilder();
    final byte[] keepAlive = out.end(KeepAlive.createKeepAlive(out, KeepAlive.OPCODE, true, 0, 0, 0, 0, -1, 0))
            .sizedByteArray();

    /** The loop's latest reading of the clock. */
    long nowNs;

    Shared(
            NetConfig config,
            Stats stats,
            LoopLog log,
            Selector selector,
            LoginQueue logins,
            HandshakeQueue handshakes) {
        this.config = config;
        this.bounds = config.bounds();
        this.stats = stats;
        this.log = log;
        this.selector = selector;
        this.logins = logins;
        this.handshakes = handshakes;
        connections = new Connections(bounds, stats);
    }

    long readClock() {
        nowNs = config.nanoClock().getAsLong();
        return nowNs;
    }
}
