/** From "Play" to a match: the queues and rooms of all servers, kept by one of them at a time. */
@NullMarked
package dev.fairtick.internal.lobby;

import org.jspecify.annotations.NullMarked;
