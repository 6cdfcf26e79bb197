/** Takes a connection from its handshake to a seat. */
@NullMarked
package dev.fairtick.internal.login;

import org.jspecify.annotations.NullMarked;
