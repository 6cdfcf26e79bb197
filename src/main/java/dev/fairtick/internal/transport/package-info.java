/** Sockets, TLS and framings, for the server and the Java client alike. Nothing here blocks. */
@NullMarked
package dev.fairtick.internal.transport;

import org.jspecify.annotations.NullMarked;
