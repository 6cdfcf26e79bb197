/** Turns certificates and keys into TLS engines that are ready for a handshake. */
@NullMarked
package dev.fairtick.internal.tls;

import org.jspecify.annotations.NullMarked;
