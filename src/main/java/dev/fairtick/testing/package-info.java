/**
 * A kit for testing games on the production engine, with no sockets and no sleeping. It needs no particular test
 * framework. Nothing takes or returns {@code null} unless it says so.
 */
@NullMarked
package dev.fairtick.testing;

import org.jspecify.annotations.NullMarked;
