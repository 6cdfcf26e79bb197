/** The server's one loop: it accepts, reads, logs in, keeps the time, and drives the match engine. */
@NullMarked
package dev.fairtick.internal.net;

import org.jspecify.annotations.NullMarked;
