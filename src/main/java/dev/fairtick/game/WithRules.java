package dev.fairtick.game;

import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.RulesSource;

/** Keeps an internal class out of the signature of {@link GameType}. */
abstract class WithRules extends RulesSource {
    WithRules(Rules rules) {
        super(rules);
    }
}
