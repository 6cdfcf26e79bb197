/**
 * From "Play" to a match: queues, rooms, matches that the host creates, and ratings. Nothing takes or returns {@code
 * null}.
 */
@NullMarked
package dev.fairtick.lobby;

import org.jspecify.annotations.NullMarked;
