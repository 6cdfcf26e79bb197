/** The threads around the loop: results, the studio's callbacks, recordings and certificates. */
@NullMarked
package dev.fairtick.internal.server;

import org.jspecify.annotations.NullMarked;
