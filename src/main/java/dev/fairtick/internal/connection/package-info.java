/** One client's socket, from accept to close. */
@NullMarked
package dev.fairtick.internal.connection;

import org.jspecify.annotations.NullMarked;
