/** Who belongs to a match, and what each has sent that no tick has taken yet. */
@NullMarked
package dev.fairtick.internal.roster;

import org.jspecify.annotations.NullMarked;
