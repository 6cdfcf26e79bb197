package dev.fairtick.lobby;

import dev.fairtick.internal.spi.QueueRules;
import dev.fairtick.internal.spi.QueueSource;

/** Keeps an internal class out of the signature of {@link MatchQueue}. */
abstract class WithQueueRules extends QueueSource<Pairing> {
    WithQueueRules(QueueRules<Pairing> rules) {
        super(rules);
    }
}
