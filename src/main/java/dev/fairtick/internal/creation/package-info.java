/** Creates a match before anyone dials, places it on a server, and gives out the passes for it. */
@NullMarked
package dev.fairtick.internal.creation;

import org.jspecify.annotations.NullMarked;
