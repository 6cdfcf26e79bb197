/** Chooses who of a queue plays whom. It has no clock, thread or socket. */
@NullMarked
package dev.fairtick.internal.pairing;

import org.jspecify.annotations.NullMarked;
