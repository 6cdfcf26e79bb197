/** Finds in a game's objects and code what would come out differently in another JVM, where no replay in this one can. */
@NullMarked
package dev.fairtick.internal.purity;

import org.jspecify.annotations.NullMarked;
