/** The seams to the machine: sockets, threads and the clock. The simulation puts its own behind them. */
@NullMarked
package dev.fairtick.internal.platform;

import org.jspecify.annotations.NullMarked;
