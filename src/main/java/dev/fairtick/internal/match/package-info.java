/**
 * The match engine. It has no I/O, thread or clock: it is handed bytes and the time, so the server, the test kit, the
 * simulation and replays all run it. One thread at a time may use an engine and all that belongs to it.
 */
@NullMarked
package dev.fairtick.internal.match;

import org.jspecify.annotations.NullMarked;
