/** Creates, finds and remembers the matches of one server. */
@NullMarked
package dev.fairtick.internal.registry;

import org.jspecify.annotations.NullMarked;
