/** The build step that turns schemas into code. */
@NullMarked
package dev.fairtick.internal.codegen;

import org.jspecify.annotations.NullMarked;
