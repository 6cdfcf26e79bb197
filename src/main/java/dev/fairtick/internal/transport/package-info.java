/** Carries messages over TLS, framings and datagrams without blocking, for the server and the Java client alike. */
@NullMarked
package dev.fairtick.internal.transport;

import org.jspecify.annotations.NullMarked;
