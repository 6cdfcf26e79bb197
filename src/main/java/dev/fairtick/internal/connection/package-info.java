/** One socket's life on the server, from accept to close. */
@NullMarked
package dev.fairtick.internal.connection;

import org.jspecify.annotations.NullMarked;
