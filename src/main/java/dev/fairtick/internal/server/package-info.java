/** Wires the parts together, and owns the threads. */
@NullMarked
package dev.fairtick.internal.server;

import org.jspecify.annotations.NullMarked;
