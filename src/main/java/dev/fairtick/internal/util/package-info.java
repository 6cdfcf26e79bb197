/** Small helpers that know nothing of the rest. */
@NullMarked
package dev.fairtick.internal.util;

import org.jspecify.annotations.NullMarked;
