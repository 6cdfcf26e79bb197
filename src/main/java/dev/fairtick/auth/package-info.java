/** Proof that the matchmaker made a match. Nothing takes or returns {@code null} unless it says so. */
@NullMarked
package dev.fairtick.auth;

import org.jspecify.annotations.NullMarked;
