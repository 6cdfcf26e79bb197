/**
 * Live matches: who sits where, when each ticks, and which events the referee gets in which order. Nothing here is
 * replayed. It has no I/O, thread or clock, and one thread at a time may use a registry and all that belongs to it.
 */
@NullMarked
package dev.fairtick.internal.match;

import org.jspecify.annotations.NullMarked;
