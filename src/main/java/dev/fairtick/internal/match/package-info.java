/** One match's life, from its first ticket to its result. */
@NullMarked
package dev.fairtick.internal.match;

import org.jspecify.annotations.NullMarked;
