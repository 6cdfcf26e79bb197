/** The one format of a match, as journals and recordings store it. */
@NullMarked
package dev.fairtick.internal.journal;

import org.jspecify.annotations.NullMarked;
