/** Plays a recording again, and judges whether it comes out the same. */
@NullMarked
package dev.fairtick.internal.replay;

import org.jspecify.annotations.NullMarked;
