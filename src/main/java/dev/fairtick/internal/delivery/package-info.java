/** Takes results to the host's listener. */
@NullMarked
package dev.fairtick.internal.delivery;

import org.jspecify.annotations.NullMarked;
