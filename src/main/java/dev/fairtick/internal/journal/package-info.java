/** What is stored of a match, and reading it back. */
@NullMarked
package dev.fairtick.internal.journal;

import org.jspecify.annotations.NullMarked;
