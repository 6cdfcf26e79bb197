/** Certificates and keys. */
@NullMarked
package dev.fairtick.internal.tls;

import org.jspecify.annotations.NullMarked;
