package dev.fairtick.lobby;

import dev.fairtick.internal.spi.MatchTerms;
import dev.fairtick.internal.spi.Opaque;

/** Keeps an internal class out of the signature of {@link MatchSpec}. */
abstract class WithMatchTerms extends Opaque<MatchTerms> {
    WithMatchTerms(MatchTerms terms) {
        super(terms);
    }
}
