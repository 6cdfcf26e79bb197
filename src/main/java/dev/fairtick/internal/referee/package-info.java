/**
 * A match as a pure function of its setup and its ordered events. This is what a replay runs, so recordings freeze it:
 * a change to what it decides needs a new {@code Settings.revision}.
 */
@NullMarked
package dev.fairtick.internal.referee;

import org.jspecify.annotations.NullMarked;
