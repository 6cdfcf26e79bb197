/** Finds a client's real address behind a trusted proxy. */
@NullMarked
package dev.fairtick.internal.proxy;

import org.jspecify.annotations.NullMarked;
