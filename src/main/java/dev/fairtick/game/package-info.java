/**
 * What a studio writes its rules with, and what comes of a match.
 *
 * <p>Every hook of a match runs on the server's one loop thread, so game code needs no locks and must not block.
 * Nothing takes or returns {@code null} unless it says so.
 */
@NullMarked
package dev.fairtick.game;

import org.jspecify.annotations.NullMarked;
