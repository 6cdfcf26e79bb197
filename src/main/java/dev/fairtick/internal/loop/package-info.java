/** The duty cycle of the server's one thread. */
@NullMarked
package dev.fairtick.internal.loop;

import org.jspecify.annotations.NullMarked;
