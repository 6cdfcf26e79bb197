package dev.fairtick.auth;

import dev.fairtick.internal.spi.Opaque;
import java.time.Instant;
import java.util.Optional;

/** Shows the engine the time that a ticket was given, if it has more than the time at which its object was made. */
abstract class WithIssueTime extends Opaque<Optional<Instant>> {
    WithIssueTime(Optional<Instant> given) {
        super(given);
    }
}
