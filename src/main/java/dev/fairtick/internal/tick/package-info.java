/** Plays a tick's events into the referee, the log and the sessions, whether they are live or stored. */
@NullMarked
package dev.fairtick.internal.tick;

import org.jspecify.annotations.NullMarked;
