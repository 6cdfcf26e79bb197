/** The wording of refusals that several layers give. */
@NullMarked
package dev.fairtick.internal.refusal;

import org.jspecify.annotations.NullMarked;
