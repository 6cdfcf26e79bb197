package dev.fairtick.lobby;

import dev.fairtick.internal.spi.Opaque;
import dev.fairtick.internal.spi.QueueRules;

/** Keeps an internal class out of the signature of {@link MatchQueue}. */
abstract class WithQueueRules extends Opaque<QueueRules<Pairing>> {
    WithQueueRules(QueueRules<Pairing> rules) {
        super(rules);
    }
}
