/** A server's live numbers. */
@NullMarked
package dev.fairtick.internal.metrics;

import org.jspecify.annotations.NullMarked;
