/** The goal {@code fairtick:dev}, which builds a studio's server again whenever a source is saved. */
@NullMarked
package dev.fairtick.internal.dev;

import org.jspecify.annotations.NullMarked;
