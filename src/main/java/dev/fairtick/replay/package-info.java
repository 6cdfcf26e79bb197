/** Proof of a match from its recording. Nothing takes or returns {@code null} unless it says so. */
@NullMarked
package dev.fairtick.replay;

import org.jspecify.annotations.NullMarked;
