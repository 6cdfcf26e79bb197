/** Knows which stored matches are this server's, and sees each to its end. */
@NullMarked
package dev.fairtick.internal.recovery;

import org.jspecify.annotations.NullMarked;
