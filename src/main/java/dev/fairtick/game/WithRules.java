package dev.fairtick.game;

import dev.fairtick.internal.spi.Opaque;
import dev.fairtick.internal.spi.Rules;

/** Keeps an internal class out of the signature of {@link GameType}. */
abstract class WithRules extends Opaque<Rules> {
    WithRules(Rules rules) {
        super(rules);
    }
}
