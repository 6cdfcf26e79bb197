/** The threads around the loop: results, the studio's callbacks, recordings, certificates and the admin endpoint. */
@NullMarked
package dev.fairtick.internal.host;

import org.jspecify.annotations.NullMarked;
