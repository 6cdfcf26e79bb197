/** Recordings: their format, and the thread that writes them. */
@NullMarked
package dev.fairtick.internal.record;

import org.jspecify.annotations.NullMarked;
