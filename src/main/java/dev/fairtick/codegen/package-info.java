/** The schema compiler as a command, for builds other than Maven's. */
@NullMarked
package dev.fairtick.codegen;

import org.jspecify.annotations.NullMarked;
