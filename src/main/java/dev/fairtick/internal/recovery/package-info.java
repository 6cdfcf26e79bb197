/** A server's recovery of its journaled matches: finding, rebuilding, settling and handing them over. */
@NullMarked
package dev.fairtick.internal.recovery;

import org.jspecify.annotations.NullMarked;
